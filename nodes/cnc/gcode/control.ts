// IF, SWITCH and FOR. Each keyword has a line of its own.
import { InputError } from '../../core/errors';
import { ProgramError } from '../problems';
import { END, type Cursor, type Place } from './cursor';
import { areEqual, isExternal, MAX_NESTING, type Expressions } from './expression';

const MAX_REPEATED_LINES = 1_000_000;

/** A keyword stands before any shorter one that it begins with. */
const KEYWORDS = [
  ...(['IF', 'ELSEIF', 'ELSE', 'ENDIF', 'SWITCH', 'CASE', 'DEFAULT', 'ENDSWITCH'] as const),
  ...(['FOR', 'ENDFOR', 'BREAK'] as const),
];
const UNSUPPORTED = ['WHILE', 'GOTO', 'REPEAT', 'CALL', 'DO'];
type Opener = 'IF' | 'SWITCH' | 'FOR';

interface Level {
  opener: Opener;
  line: number;
  runs: boolean;
  /** A branch has been taken, or none may be. */
  isSettled: boolean;
  hasLastBranch: boolean;
  /** What a SWITCH compares. */
  value: number;
  loop?: { body: Place; variable: string; first: number; step: number; pass: number; passes: number };
}

export class Control {
  private readonly levels: Level[] = [];
  private repeatedLines = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly expressions: Expressions,
  ) {}

  get runs(): boolean {
    return this.levels.length === 0 || this.levels.at(-1)?.runs === true;
  }

  /** False if the line holds no keyword. With `isAfterError` it is only read. */
  read(isAfterError: boolean): boolean {
    const { cursor } = this;
    const unsupported = UNSUPPORTED.find((word) => cursor.take(word));
    if (unsupported) throw new InputError(`${unsupported} is not supported. Use IF, SWITCH or FOR.`);
    const keyword = KEYWORDS.find((word) => cursor.take(word));
    if (keyword === undefined || isAfterError) return keyword !== undefined;
    if (keyword === 'IF' || keyword === 'SWITCH' || keyword === 'FOR') this.open(keyword);
    else if (keyword === 'ELSEIF') this.branch('IF', keyword, () => this.condition());
    else if (keyword === 'ELSE') this.branch('IF', keyword);
    else if (keyword === 'CASE') this.branch('SWITCH', keyword, ({ value }) => this.isAmongCases(value));
    else if (keyword === 'DEFAULT') this.branch('SWITCH', keyword);
    else if (keyword === 'BREAK') this.leave();
    else this.close(keyword.slice('END'.length) as Opener);
    cursor.take(':');
    if (cursor.peek() !== END) throw cursor.unexpected(`Give ${keyword} a line of its own.`);
    return true;
  }

  requireClosed(): void {
    const open = this.levels.at(-1);
    if (open) throw new ProgramError(open.line, `${open.opener} is never closed. Add END${open.opener}.`);
  }

  private open(opener: Opener): void {
    if (this.levels.length >= MAX_NESTING)
      throw new InputError(`IF, SWITCH and FOR are nested over ${MAX_NESTING} deep. Flatten them.`);
    const { cursor, expressions, runs } = this;
    const level: Level = { opener, line: cursor.line, runs: false, isSettled: !runs, hasLastBranch: false, value: 0 };
    if (opener === 'IF') level.runs = this.condition() && runs;
    else if (opener === 'SWITCH') level.value = this.argument();
    else {
      const loop = this.loop();
      level.runs = runs && loop.passes > 0;
      level.loop = loop;
      if (level.runs) expressions.set(loop.variable, loop.first);
    }
    level.isSettled ||= level.runs;
    this.levels.push(level);
  }

  /** Without `holds` it is the last branch. */
  private branch(opener: Opener, keyword: string, holds?: (level: Level) => boolean): void {
    const level = this.innermost(opener, keyword);
    if (level.hasLastBranch)
      throw new InputError(`${keyword} comes after the last branch of its ${opener}. Move it up.`);
    this.expressions.isSkipping = level.isSettled;
    level.runs = (holds?.(level) ?? true) && !level.isSettled;
    level.isSettled ||= level.runs;
    level.hasLastBranch = !holds;
  }

  private close(opener: Opener): void {
    const { runs, loop } = this.innermost(opener, `END${opener}`);
    if (!runs || !loop || ++loop.pass >= loop.passes) return void this.levels.pop();
    if (this.cursor.peek() !== END) return;
    this.repeatedLines += this.cursor.line - loop.body.line;
    if (this.repeatedLines > MAX_REPEATED_LINES) throw tooManyPasses();
    this.expressions.set(loop.variable, loop.first + loop.pass * loop.step);
    this.cursor.place = loop.body;
  }

  /** Skips what is left of the innermost FOR or SWITCH. */
  private leave(): void {
    const index = this.levels.findLastIndex(({ opener }) => opener !== 'IF');
    if (index < 0) throw new InputError('BREAK stands in no FOR or SWITCH. Remove it.');
    if (!this.runs) return;
    for (const level of this.levels.slice(index)) Object.assign(level, { runs: false, isSettled: true });
  }

  private innermost(opener: Opener, keyword: string): Level {
    const level = this.levels.at(-1);
    if (level?.opener === opener) return level;
    const remedy = level ? `Close the ${level.opener} of line ${level.line} first.` : 'Add one, or remove it.';
    throw new InputError(`${keyword} has no ${opener}. ${remedy}`);
  }

  private argument(): number {
    if (this.cursor.peek() === END) throw new InputError('A value is missing. ( ) is a comment, so use [ ].');
    return this.expressions.expression();
  }

  private condition(): boolean {
    const holds = this.argument() !== 0;
    if (this.cursor.take('GOTO')) throw new InputError('GOTO is not supported. Put the lines between IF and ENDIF.');
    this.cursor.take('THEN');
    return holds;
  }

  private isAmongCases(value: number): boolean {
    const cases = [this.argument()];
    while (this.cursor.take(',')) cases.push(this.argument());
    return cases.some((each) => areEqual(each, value));
  }

  /** Its passes are counted at once, so nothing in its body can make it endless. */
  private loop(): NonNullable<Level['loop']> {
    const { cursor, expressions } = this;
    const form = 'Write it as FOR #1 = 1 TO 10 STEP 2.';
    const variable = expressions.variable();
    if (variable === undefined || isExternal(variable) || !cursor.take('=')) throw cursor.unexpected(form);
    const first = this.argument();
    if (!cursor.take('TO') && !cursor.take(',')) throw cursor.unexpected(form);
    const last = this.argument();
    const step = cursor.take('STEP') || cursor.take(',') ? this.argument() : 1;
    const passes = Math.floor((last - first) / step + 1e-9) + 1;
    if (!expressions.isSkipping && step === 0) throw new InputError('A STEP of 0 never ends. Give another.');
    if (!expressions.isSkipping && passes > MAX_REPEATED_LINES) throw tooManyPasses();
    return { body: cursor.place, variable, first, step, pass: 0, passes };
  }
}

function tooManyPasses(): InputError {
  return new InputError(`Loops repeat more than ${MAX_REPEATED_LINES} lines. Use fewer passes.`);
}
