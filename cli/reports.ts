// What the commands that write a report have in common.
import fs from 'node:fs';
import path from 'node:path';
import { InputError, reasonOf } from '../nodes/core/errors';
import { isClosedPipe } from './output';

/** A file that a command writes. It is opened at once, so that a bad path is found before the work and not after it. */
export class Report {
  private readonly descriptor: number;

  constructor(private readonly file: string) {
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      this.descriptor = fs.openSync(file, 'w');
    } catch (error) {
      throw new InputError(`${file} cannot be written (${reasonOf(error)}). Check the path.`);
    }
  }

  write(text: string): void {
    try {
      fs.writeFileSync(this.descriptor, text);
    } catch (error) {
      if (isClosedPipe(error)) return;
      throw new InputError(`${this.file} cannot be written (${reasonOf(error)}). Free some space.`);
    }
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }
}

/** By its name or its descriptor. A path that cannot be followed is reported when the file is opened. */
function identityOf(file: string | number): string | undefined {
  try {
    const { dev, ino } = typeof file === 'number' ? fs.fstatSync(file) : fs.statSync(file);
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** Also under another name, such as that of a link. */
export function isAmong(report: string | undefined, inputs: readonly (string | number)[]): boolean {
  const identity = report === undefined ? undefined : identityOf(report);
  return identity !== undefined && inputs.some((input) => identityOf(input) === identity);
}

/** Opening a report empties it. */
export function requireNoInput(report: string | undefined, inputs: readonly string[]): void {
  if (isAmong(report, inputs))
    throw new InputError(`${report ?? ''} is one of the inputs. Write the report to another file.`);
}

/** For content and attributes. XML 1.0 cannot hold control characters at all, so they become spaces. */
export function xmlText(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ').replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
