import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError, problemOf, type Problem } from '../../../core/errors';
import { codeOf } from '../../common/network-errors';
import type { Change } from '../../common/output';
import type { InputPoint } from '../../common/points';
import { settle, type Done, type Station } from '../../common/station';
import { withinTime } from '../../common/io/timeout';
import type { Aspect, UnipiSettings } from '../device';
import { isAnalog } from '../models';
import { WATCHDOG_ON, WATCHDOG_TRIPPED } from '../registers';
import { StickyTripFlags } from '../watchdog';

const ROOTS = ['/run/unipi-plc/by-sys', '/run/unipi'];
const MILLIVOLTS_PER_VOLT = 1000;
const PROPERTY_FILES = { value: 'value', count: 'counter', debounce: 'debounce' };
const WATCHDOG_FILES = {
  watchdogMs: { old: 'watchdog_timeout', current: 'master_watchdog_timeout' },
  watchdogOn: { old: 'watchdog_status', current: 'master_watchdog_enable' },
  watchdogTripped: { old: 'watchdog_status', current: 'was_watchdog' },
};

/** Older images have a folder per group; current ones have a folder per point. */
interface Tree {
  root: string;
  isOld: boolean;
}

/** Undefined for an analog mode: SysFS is used in volts, as it starts. */
function fileOf({ root, isOld }: Tree, at: Aspect): string | undefined {
  if (at.property === 'current' || at.property === 'pointCounts') return undefined;
  if (!('kind' in at)) {
    const { old, current } = WATCHDOG_FILES[at.property];
    return isOld ? path.join(root, `io_group${at.group}`, old) : path.join(root, `iogroup${at.group}`, current);
  }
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
  /** Goes up when the link fails or the process stood still, so that old work does no more. */
  private attempt = 0;
  private readonly tripFlags = new StickyTripFlags();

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
      if (!isCurrent()) return;
      const { property, group } = input.at;
      if (property === 'watchdogOn') input.set((number & WATCHDOG_ON) !== 0);
      else if (this.isStickyFlag(input.at)) input.set(this.tripFlags.read(group, (number & WATCHDOG_TRIPPED) !== 0));
      else input.set(input.type === 'bool' ? number !== 0 : number / (isAnalogValue ? MILLIVOLTS_PER_VOLT : 1));
    });
  }

  write(changes: readonly Change<Aspect>[], done: Done): void {
    this.forEach(changes, done, async (change, file, isAnalogValue, isCurrent) => {
      const number = Math.round(Number(change.value) * (isAnalogValue ? MILLIVOLTS_PER_VOLT : 1));
      if (change.isWithdrawn()) return;
      if (this.isStickyFlag(change.at)) this.tripFlags.clear(change.at.group);
      // Never created: a missing file means a missing point.
      else await fs.writeFile(file, String(number), { flag: constants.O_WRONLY | constants.O_TRUNC });
      if (isCurrent()) change.confirm();
    });
  }

  refresh(): void {
    this.attempt++;
  }

  lost(): void {
    this.attempt++;
    this.tree = undefined;
  }

  /** Older images have no file that clears it. */
  private isStickyFlag({ property }: Aspect): boolean {
    return property === 'watchdogTripped' && this.tree?.isOld === true;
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
