// A sequence as a JSON file, or as CSV that a spreadsheet can edit.
import { InputError, messageOf, quote, within } from '../../core/errors';
import { isRecord } from '../../core/records';
import { parseSettings, setting, type Schema, type Settings } from '../../core/settings';
import { MAX_SHEET_BYTES, readSheet } from '../../core/sheet';
import { headingOf, parseShortText, schemaOf, type Column, type Row } from '../../core/tables';
import { withoutFences } from '../../core/text';
import { parseNumber } from '../../core/values';
import { bitOf } from '../anticollision/pose-list';
import { MAX_STEPS, poseOfStep, requireSafeSteps, type SequenceFacts } from './steps';

const FORMAT_VERSION = 1;

export type Layout = Pick<SequenceFacts, 'guarded' | 'safePoses'> & { columns: readonly Column[] };
type Drafts = readonly Readonly<Record<string, unknown>>[];

export interface ReadSequence {
  /** CSV has none. */
  name?: string;
  steps: Row[];
  /** The headings that name no column. */
  ignored: string[];
  /** The optional columns that it lacks. */
  missing: string[];
}

function withPoses(steps: Drafts, { columns, guarded }: Layout): Record<string, unknown>[] {
  return steps.map((step, index) => ({
    step: index,
    pose: poseOfStep(step, guarded),
    ...Object.fromEntries(
      columns.map(({ name, type }) => [name, type === 'bool' ? Number(step[name] === true) : step[name]]),
    ),
  }));
}

export function sequenceCells(steps: Drafts, layout: Layout): unknown[][] {
  return [
    ['Step', 'Pose', ...layout.columns.map(headingOf)],
    ...withPoses(steps, layout).map((row) => Object.values(row)),
  ];
}

export function sequenceJson(name: string, steps: Drafts, layout: Layout): string {
  const lines = withPoses(steps, layout).map((step) => `    ${JSON.stringify(step)}`);
  return `{\n  "format": ${FORMAT_VERSION},\n  "name": ${JSON.stringify(name)},\n  "steps": [\n${lines.join(',\n')}\n  ]\n}\n`;
}

/** Throws for a broken or unsafe one, naming the step. */
export function readSequence(text: string, layout: Layout): ReadSequence {
  if (text.length > MAX_SHEET_BYTES) throw new InputError('It is larger than 2 MB. Take only the sequence.');
  const schema = {
    step: setting.text({ label: 'Step', help: '' }),
    pose: setting.text({ label: 'Pose', help: '' }),
    ...schemaOf(layout.columns),
  };
  const bare = withoutFences(text).trim();
  const { rows, ...rest } = /^(\{|\[\s*[{\]]|\/\/)/.test(bare) ? readJson(bare, schema) : readCsv(text, schema);
  const steps = rows.map(({ cells, given }, index) =>
    within(`Step ${index}`, () => {
      within('Its number', () => requireInOrder(cells.step, rows[index - 1]?.cells.step));
      return stepOf(cells, given, layout);
    }),
  );
  requireSafeSteps(steps, layout);
  return { ...rest, steps };
}

interface Read extends Omit<ReadSequence, 'steps'> {
  rows: { cells: Settings; given: (key: string) => boolean }[];
}

function readCsv(text: string, schema: Schema): Read {
  const { rows, missing, ignored } = readSheet(text, schema, MAX_STEPS, {
    nameRow: (step, row) => `Step ${step} (row ${row})`,
    needsWholeRows: true,
    needsEvenColumns: true,
  });
  // Its condition would be lost without a word.
  const otherSensor = ignored.find((heading) => /^await/i.test(heading));
  if (otherSensor !== undefined)
    throw new InputError(
      `The column ${quote(otherSensor)} is for another sensor. Name it ${quote(schema.awaits?.label)}.`,
    );
  const given = (key: string): boolean => !missing.includes(schema[key]?.label ?? '');
  const optional = [schema.awaits?.label, schema.waitMs?.label];
  return {
    ignored,
    missing: missing.filter((label) => optional.includes(label)),
    rows: rows.map((cells) => ({ cells, given })),
  };
}

function readJson(text: string, schema: Schema): Read {
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    throw new InputError(`It is no valid JSON (${messageOf(error)}). Mend it, or export it again.`);
  }
  const { format = FORMAT_VERSION, name, steps } = isRecord(content) ? content : { steps: content };
  if (Number(format) !== FORMAT_VERSION)
    throw new InputError(`It has format ${quote(format)}. Update Taktline to read it.`);
  if (!Array.isArray(steps) || steps.length === 0) throw new InputError('It has no steps. List them under "steps".');
  if (steps.length > MAX_STEPS) throw new InputError(`${steps.length} steps are too many. Keep to ${MAX_STEPS}.`);
  const keyFor = (typed: string): string =>
    Object.keys(schema).find((key) => key.toLowerCase() === typed.trim().toLowerCase()) ?? typed;
  const rows = steps.map((step: unknown, index) =>
    within(`Step ${index}`, () => {
      if (!isRecord(step)) throw new InputError(`got ${quote(step)}; give an object with the end of each motor.`);
      const typed = new Map(Object.entries(step).map(([key, value]) => [keyFor(key), value]));
      if (typed.size < Object.keys(step).length) throw new InputError('it names a motor twice; delete one.');
      if (typed.get('waitMs') === null) throw new InputError('Wait: it is empty; give a time in ms, or 0.');
      return {
        cells: parseSettings(schema, Object.fromEntries(typed)),
        given: (key: string) => (typed.get(key) ?? null) !== null,
      };
    }),
  );
  return {
    rows,
    ignored: [],
    missing: [],
    name: name === undefined ? name : within('Name', () => parseShortText(name)),
  };
}

/** A sheet that was sorted by another column would play in another order than its numbers say. */
function requireInOrder(number: unknown, before: unknown = ''): void {
  if (number === '' || before === '' || parseNumber(number) > parseNumber(before)) return;
  throw new InputError(`${quote(number)} is out of order; sort the steps, or clear their numbers.`);
}

/** The pose may stand for the guarded motors. Where both are given, they must agree. */
function stepOf(cells: Settings, given: (key: string) => boolean, { columns, guarded }: Layout): Row {
  const pose = cells.pose === '' ? undefined : within('Pose', () => parseNumber(cells.pose));
  const step = Object.fromEntries(
    columns.map(({ name, type }) => {
      if (type !== 'bool' || given(name)) return [name, cells[name]];
      if (pose === undefined || !guarded.includes(name))
        throw new InputError(`it has no end for ${name}; give 0 or 1.`);
      return [name, (pose & bitOf(guarded.indexOf(name), guarded.length)) !== 0];
    }),
  ) as Row;
  const actual = poseOfStep(step, guarded);
  if (pose === undefined || pose === actual) return step;
  throw new InputError(
    `it says pose ${pose}, but ${guarded.join(', ')} make pose ${actual}; mend one, or clear the pose.`,
  );
}
