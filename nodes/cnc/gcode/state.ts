import { InputError } from '../../core/errors';
import { chordsOf, MM_PER_INCH, shifted, ZERO, type Arc, type Plane, type Point } from '../geometry';
import { Warnings } from '../problems';
import { G } from './codes';
import type { Cursor } from './cursor';
import { RAPID, type Emit, type Head, type Op, type Tool } from './ops';
import { USUAL_HEADS, type Setup } from './setup';
import { LETTER, type Words } from './words';

const MAX_MOVES = 10_000_000;
const MAX_MOVES_OF_A_LINE = 5000;
/** An arc counts as so many moves as it has chords this close to it. */
const COUNTED_SAG_MM = 0.005;
const MAX_DWELL_S = 24 * 3600;
const LONG_DWELL_S = 30;

export const PLANES = new Map<number, Plane>([
  [G.planeZx, { first: 'z', second: 'x', normal: 'y' }],
  [G.planeYz, { first: 'y', second: 'z', normal: 'x' }],
]);
export const PLANE_XY: Plane = { first: 'x', second: 'y', normal: 'z' };

/** A program's modes, offsets and position, as far as it has been decoded. */
export class State {
  position: Readonly<Point>;
  /** Where the axes are at the program's zero. */
  origin: Readonly<Point> = ZERO;
  motion: number = G.noMotion;
  plane = PLANE_XY;
  mmPerUnit: number;
  hasUnits = false;
  isIncremental = false;
  hasAbsoluteCentres = false;
  retractsToStart = false;
  stopsAtEnds = false;
  toleranceMm: number;
  feedMmPerS = 0;

  readonly offsets: Readonly<Point>[];
  offsetIndex = 0;
  /** Of G52 and G92. */
  shift: Readonly<Point> = ZERO;
  toolOffsetMm = 0;
  head: Head;
  tool: Tool;
  readonly tools: Map<number, Tool>;
  readonly warnings = new Warnings();
  private moves = 0;
  private movesOfLine = 0;

  constructor(
    readonly setup: Setup,
    readonly words: Words,
    private readonly cursor: Cursor,
    private readonly sink: Emit,
  ) {
    this.position = setup.position;
    this.mmPerUnit = setup.units === 'mm' ? 1 : MM_PER_INCH;
    this.toleranceMm = setup.toleranceMm;
    this.offsets = [...setup.offsets];
    this.head = setup.heads[0] ?? USUAL_HEADS[0];
    this.tool = setup.tool;
    this.tools = new Map(setup.tools.map((tool) => [tool.number, tool]));
  }

  get line(): number {
    return this.cursor.line;
  }

  beginLine(): void {
    this.movesOfLine = 0;
  }

  emit(op: Op): void {
    this.moves += op.kind === 'move' ? chordsOf(op, COUNTED_SAG_MM) : 1;
    if (this.moves > MAX_MOVES) throw new InputError(`The program has over ${MAX_MOVES} moves. Split it.`);
    if (++this.movesOfLine > MAX_MOVES_OF_A_LINE)
      throw new InputError(`The line makes over ${MAX_MOVES_OF_A_LINE} moves. Give a larger Q, or a smaller L.`);
    this.sink(op);
  }

  /** The work's surface is taken to be at the program's Z0. */
  drilled(depthMm: number, mills: boolean): void {
    this.emit({ kind: 'hole', line: this.line, at: { ...this.position, z: this.origin.z }, depthMm, mills });
  }

  warn(text: string): void {
    this.warnings.add(this.line, text);
  }

  /** Call it after any offset has changed. */
  reframe(): void {
    const { head } = this;
    const mounting = { x: -head.xMm, y: -head.yMm, z: this.toolOffsetMm, a: 0 };
    this.origin = shifted(shifted(this.offsets[this.offsetIndex] ?? ZERO, this.shift), mounting);
    this.emit({ kind: 'frame', line: this.line, origin: this.origin, head });
  }

  /** The line's axis words, counted from `zero`. An axis that it does not name is as in `otherwise`. */
  named(zero: Readonly<Point>, otherwise: Readonly<Point>): Point {
    const { words, mmPerUnit } = this;
    const x = words.take(LETTER.x);
    const y = words.take(LETTER.y);
    const z = words.take(LETTER.z);
    const a = words.take(LETTER.a);
    if (!this.hasUnits) {
      this.hasUnits = true;
      this.warn(`No G20 or G21 gives the units, so ${this.setup.units} is assumed. Add one if that is wrong.`);
    }
    return {
      x: x === undefined ? otherwise.x : zero.x + x * mmPerUnit,
      y: y === undefined ? otherwise.y : zero.y + y * mmPerUnit,
      z: z === undefined ? otherwise.z : zero.z + z * mmPerUnit,
      a: a === undefined ? otherwise.a : zero.a + a,
    };
  }

  target(): Point {
    return this.named(this.isIncremental ? this.position : this.origin, this.position);
  }

  rapid(to: Readonly<Point>, stopsAtEnd = this.stopsAtEnds): void {
    this.move(to, undefined, RAPID, stopsAtEnd);
  }

  feed(to: Readonly<Point>, arc?: Arc, stopsAtEnd = this.stopsAtEnds): void {
    if (this.feedMmPerS === 0) throw new InputError('This move has no feed. Give one with F.');
    this.move(to, arc, this.feedMmPerS, stopsAtEnd);
  }

  dwell(time: number | undefined): void {
    const { dwellUnit } = this.setup;
    const seconds = (time ?? NaN) / (dwellUnit === 'ms' ? 1000 : 1);
    if (!(seconds >= 0 && seconds <= MAX_DWELL_S))
      throw new InputError(`A dwell needs its time. Give P in ${dwellUnit}, from 0 to a day.`);
    if (seconds > LONG_DWELL_S)
      this.warn(`The dwell lasts ${seconds} s. If P means milliseconds, change the dwell unit.`);
    this.emit({ kind: 'dwell', line: this.line, seconds });
  }

  /** One that is not in the table is taken to be of the usual length. */
  toolNumbered(number: number): Tool {
    const known = this.tools.get(number);
    if (!known && number > 0 && this.setup.tools.length > 0)
      this.warn(`Tool ${number} is not in the tool table, so its size cannot be checked.`);
    return known ?? { number, diameterMm: 0, lengthMm: this.setup.gaugeLengthMm };
  }

  requireSpindle(name: string): void {
    if (this.head.hasSpindle) return;
    const code = this.setup.heads.find(({ hasSpindle }) => hasSpindle)?.code;
    const remedy = code === undefined ? 'This machine has none.' : `Select it with M${code} first.`;
    throw new InputError(`${name} needs the drilling head, but the ${this.head.name} is at work. ${remedy}`);
  }

  private move(to: Readonly<Point>, arc: Arc | undefined, feedMmPerS: number, stopsAtEnd: boolean): void {
    const { line, position: from, toleranceMm } = this;
    this.position = to;
    this.emit({ kind: 'move', line, from, to, arc, feedMmPerS, toleranceMm, stopsAtEnd });
  }
}
