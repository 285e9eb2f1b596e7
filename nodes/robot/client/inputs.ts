import type { CommandError, Job } from '../../core/command';
import { robotError } from '../errors';
import { INPUT_COUNT, inputRegisters, type Bases, type Recipe } from './registers';
import type { RtdeConnection } from './rtde-connection';

const FEED_EVERY_MS = 10;
export const DIGITAL_BITS = 18;

const masked = (name: string): Recipe => [
  [`${name}_mask`, 'UINT8'],
  [name, 'UINT8'],
];

export const SLIDER: Recipe = [
  ['speed_slider_mask', 'UINT32'],
  ['speed_slider_fraction', 'DOUBLE'],
];
/** Eight bits each. */
const DIGITAL = [
  masked('standard_digital_output'),
  masked('configurable_digital_output'),
  masked('tool_digital_output'),
];

export function digitalRecipe(bit: number): Recipe {
  return DIGITAL[bit >> 3] ?? [];
}

/** What is to be written to a robot. A lost link forgets it all, so nothing is sent late or twice. */
export class Inputs {
  readonly registerRecipe: Recipe;
  readonly registers = new Array<number>(INPUT_COUNT).fill(0);
  /** The digital outputs that were last told to go on, as a bitmap. */
  switchedOn = 0;
  private readonly wanted = new Set<Recipe>();
  private readonly waiting = new Map<Recipe, readonly [mask: number, value: number]>();
  private sent = { registers: [...this.registers], atMs: -Infinity };
  private isFed = false;

  constructor(
    bases: Bases,
    private readonly connection: () => RtdeConnection | undefined,
  ) {
    this.registerRecipe = inputRegisters(bases);
  }

  /** Asks for it. True once it is ours, an error if it is refused, and false until then. */
  access(recipe: Recipe): boolean | CommandError {
    const input = this.connection()?.inputs.get(recipe);
    if (!input) this.wanted.add(recipe);
    if (!input || 'id' in input) return input !== undefined;
    return input.isInUse
      ? robotError(
          'inUse',
          `${input.field} belongs to another RTDE client, or to the EtherNet/IP or PROFINET adapter. Switch that off under Installation, Fieldbus.`,
        )
      : robotError('refused', `The robot has no ${input.field}. Update it.`);
  }

  /** A connection that has just closed may have held it for a moment, so a refusal is tried again. */
  askAgain(recipe: Recipe): void {
    const inputs = this.connection()?.inputs;
    if (inputs && 'field' in (inputs.get(recipe) ?? {})) inputs.delete(recipe);
  }

  /** `check` throws if there is no more point in waiting. */
  *claim(recipe: Recipe, check: () => unknown): Job {
    this.askAgain(recipe);
    for (let access; (access = this.access(recipe)) !== true; yield) {
      if (access) throw access;
      check();
    }
  }

  /** In each scan while a program's watchdog needs it. */
  feed(): void {
    this.isFed = true;
  }

  setSlider(fraction: number): void {
    this.waiting.set(SLIDER, [1, fraction]);
  }

  setDigital(bit: number, isOn: boolean): void {
    const [recipe, own] = [digitalRecipe(bit), 1 << (bit & 7)];
    this.switchedOn = isOn ? this.switchedOn | (1 << bit) : this.switchedOn & ~(1 << bit);
    const [mask, bits] = this.waiting.get(recipe) ?? [0, 0];
    this.waiting.set(recipe, [mask | own, isOn ? bits | own : bits & ~own]);
  }

  clear(): void {
    this.registers.fill(0);
  }

  forget(): void {
    this.clear();
    this.waiting.clear();
    this.wanted.clear();
    this.sent = { registers: [...this.registers], atMs: -Infinity };
  }

  flush(nowMs: number): void {
    const { registers, sent, isFed, waiting, wanted } = this;
    const connection = this.connection();
    this.isFed = false;
    if (!connection?.isReady) return;
    // The slider goes first, so that a call never begins at the old speed.
    for (const [recipe, values] of waiting) connection.send(recipe, values);
    if (waiting.size > 0) waiting.clear();
    if (
      (isFed && nowMs - sent.atMs >= FEED_EVERY_MS) ||
      registers.some((value, index) => value !== sent.registers[index])
    ) {
      connection.send(this.registerRecipe, registers);
      this.sent = { registers: [...registers], atMs: nowMs };
    }
    if (wanted.size === 0) return;
    const unclaimed = [...wanted].filter((recipe) => !connection.inputs.has(recipe));
    wanted.clear();
    if (unclaimed.length > 0) connection.claim(unclaimed);
  }
}
