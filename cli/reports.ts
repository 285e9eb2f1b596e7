// What the commands that write a report have in common.
import fs from 'node:fs';
import { InputError } from '../nodes/core/errors';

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
