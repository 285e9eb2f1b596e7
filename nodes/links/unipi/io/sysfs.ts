import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError, problemOf, type Problem } from '../../../core/errors';
import { settle, type Done, type Station } from '../../common/exchange';
import { codeOf } from '../../common/network-errors';
import type { Change } from '../../common/output-image';
import type { InputPoint } from '../../common/points';
import { withinTime } from '../../common/io/timeout';
import type { Aspect, UnipiSettings } from '../device';
import { isAnalog } from '../models';

const ROOTS = ['/run/unipi-plc/by-sys', '/run/unipi'];
const MILLIVOLTS_PER_VOLT = 1000;
const PROPERTY_FILES = { value: 'value', count: 'counter', debounce: 'debounce' };

/** Older images have a folder per group; current ones have a folder per point. */
interface Tree {
  root: string;
  isOld: boolean;
}

/** Undefined for an analog mode: SysFS is used in volts, as it starts. */
function fileOf({ root, isOld }: Tree, at: Aspect): string | undefined {
  if (!('kind' in at) || at.property === 'current') return undefined;
  const { kind, group, number, property } = at;
  if (!isOld) return path.join(root, `${kind}${group}.${number}`, PROPERTY_FILES[property]);
  const [folder, prefix] = [path.join(root, `io_group${group}`), kind.toLowerCase()];
  if (kind === 'LED') return path.join(folder, 'leds', `unipi:green:uled-x${number - 1}`, 'brightness');
  if (isAnalog(at))
    return path.join(folder, `${prefix}_${group}_${number}`, `${kind === 'AI' ? 'in' : 'out'}_voltage0_raw`);
  const file = property === 'value' ? `${prefix}_value` : PROPERTY_FILES[property];
  return path.join(folder, `${prefix}_${group}_${String(number).padStart(2, '0')}`, file);
}

function fileProblem(label: string, file: string, error: unknown): Problem {
  const code = codeOf(error) ?? 'it holds no number';
  const remedy = code === 'EACCES' ? "Give Node-RED's user the right to it" : 'Check the model, or use Modbus TCP';
  return {
    summary: `${label}: no usable file`,
    message: `${label} needs ${file}, which cannot be used (${code}). ${remedy}.`,
  };
}

/** The text files of Unipi's kernel driver. */
export class SysfsStation implements Station<Aspect> {
  private timeoutMs = 0;
  private tree: Tree | undefined;
  /** Goes up when the link fails, so that work which has timed out does no more. */
  private attempt = 0;

  constructor(private readonly folder: string) {}

  /** Returns how often to read. */
  tune({ pollMs, timeoutMs }: UnipiSettings): number {
    this.timeoutMs = timeoutMs;
    return pollMs;
  }

  read(inputs: readonly InputPoint<Aspect>[], done: Done): void {
    this.forEach(inputs, done, async (input, file, isAnalogValue, isCurrent) => {
      const text = (await fs.readFile(file, 'utf8')).trim();
      const number = text === '' ? NaN : Number(text);
      if (!Number.isFinite(number)) throw new Error(text);
      if (isCurrent())
        input.set(input.type === 'bool' ? number !== 0 : number / (isAnalogValue ? MILLIVOLTS_PER_VOLT : 1));
    });
  }

  write(changes: readonly Change<Aspect>[], done: Done): void {
    this.forEach(changes, done, async (change, file, isAnalogValue, isCurrent) => {
      const number = Math.round(Number(change.value) * (isAnalogValue ? MILLIVOLTS_PER_VOLT : 1));
      // Never created: a missing file means a missing point.
      await fs.writeFile(file, String(number), { flag: constants.O_WRONLY | constants.O_TRUNC });
      if (isCurrent()) change.confirm();
    });
  }

  lost(): void {
    this.attempt++;
    this.tree = undefined;
  }

  private forEach<Item extends InputPoint<Aspect> | Change<Aspect>>(
    items: readonly Item[],
    done: Done,
    act: (item: Item, file: string, isAnalogValue: boolean, isCurrent: () => boolean) => Promise<void>,
  ): void {
    const { attempt, timeoutMs } = this;
    const isCurrent = (): boolean => attempt === this.attempt;
    const work = async (): Promise<void> => {
      const tree = (this.tree ??= await this.findTree());
      for (const item of items) {
        const { at, label } = item;
        const file = fileOf(tree, at);
        if (file === undefined && 'confirm' in item) item.confirm();
        if (file === undefined || !isCurrent()) continue;
        await act(item, file, 'kind' in at && isAnalog(at), isCurrent).catch(async (error: unknown) => {
          // If the whole tree has gone, the link is down and not just this point.
          await this.findTree();
          item.fail(fileProblem(label, file, error));
        });
      }
    };
    const message = `The Unipi's files did not answer within ${timeoutMs} ms. Check its kernel driver.`;
    settle(withinTime(work(), timeoutMs, { summary: 'no answer', message }), done, problemOf);
  }

  private async findTree(): Promise<Tree> {
    const roots = this.folder === '' ? ROOTS : [this.folder];
    for (const root of roots) {
      const entries = await fs.readdir(root).catch((): string[] => []);
      if (entries.includes('io_group1') || entries.includes('DI1.1'))
        return { root, isOld: entries.includes('io_group1') };
    }
    throw new InputError(
      `There are no Unipi files in ${roots.join(' or ')}. SysFS works only on the Unipi itself; from elsewhere, use Modbus TCP.`,
      'no Unipi files',
    );
  }
}
