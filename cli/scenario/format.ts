import path from 'node:path';
import { z } from 'zod';
import { InputError, messageOf, quote, unknownName, within } from '../../nodes/core/errors';
import { isRecord } from '../../nodes/core/records';
import { parseNumber } from '../../nodes/core/values';
import { readDocuments } from './yaml-file';

const MAX_STEPS = 100_000;
const MAX_DURATION_US = 7 * 24 * 3600 * 1e6;
const UNITS_US: Record<string, number> = { us: 1, ms: 1e3, s: 1e6, sec: 1e6, m: 6e7, min: 6e7, h: 3.6e9 };

/** Reads such as `500ms`, `1.5 s` or `2min`, in microseconds. */
export function parseDuration(raw: unknown): number {
  const [, amount = '', unit = ''] = (typeof raw === 'string' && /^\s*([\d.,]+)\s*([a-z]+)\s*$/i.exec(raw)) || [];
  const unitUs = Object.hasOwn(UNITS_US, unit.toLowerCase()) ? UNITS_US[unit.toLowerCase()] : undefined;
  if (unitUs === undefined)
    throw new InputError(`${quote(raw)} is no time; give a number with its unit, such as 500ms, 2s or 1min.`);
  const us = Math.round(parseNumber(amount) * unitUs);
  if (us > MAX_DURATION_US) throw new InputError(`${quote(raw)} is too long; keep to 7 days.`);
  return us;
}

const scalar = z.union([z.string(), z.number(), z.boolean()], 'give true, false, a number or a text');
const values = z.record(z.string(), scalar, 'give names with their values, such as { line.alarm: false }');
const someValues = values.refine((given) => Object.keys(given).length > 0, 'give at least one name with its value');
const names = z.union(
  [z.string().transform((name) => [name]), z.array(z.string())],
  'give the name of a signal, or a list of them',
);
const duration = z.unknown().transform((raw, context) => {
  try {
    return parseDuration(raw);
  } catch (error) {
    context.addIssue(messageOf(error).replace(/\.$/, ''));
    return z.NEVER;
  }
});

/** What happens between two scans. */
const actionShape = {
  set: someValues.optional(),
  pulse: names.optional(),
  force: someValues.optional(),
  release: names.optional(),
  fault: someValues.optional(),
  message: z
    .strictObject(
      {
        node: z.string('give the id of a block'),
        topic: z.string('give a text').default(''),
        payload: z.unknown().optional(),
      },
      'give node, topic and payload',
    )
    .optional(),
  command: z.looseObject({ model: z.string('give the name of a model') }, 'give a model and its action').optional(),
};

const ONE_ACTION = 'give exactly one action, and begin the next with "-"';
const actionSchema = z
  .strictObject(actionShape, 'give an action, such as "pulse: line.start"')
  .refine((action) => Object.keys(action).length === 1, ONE_ACTION);

const hint = z.string('give a text').trim().optional();

const stepShape = {
  ...actionShape,
  together: z.array(z.preprocess(lowerKeys, actionSchema), 'give a list of actions').optional(),
  restart: z.literal('cell', 'only "cell" can restart').optional(),
  wait: duration.optional(),
  expect: someValues.optional(),
  within: duration.optional(),
  for: duration.optional(),
  hint,
};

const OF_EXPECT = ['within', 'for', 'hint'];

const stepSchema = z
  .strictObject(stepShape, 'give a step, such as "wait: 2s"')
  .refine((step) => Object.keys(step).filter((key) => !OF_EXPECT.includes(key)).length === 1, ONE_ACTION)
  .refine(
    (step) => step.expect !== undefined || !OF_EXPECT.some((key) => key in step),
    'each of "within", "for" and "hint" belongs to an "expect"',
  );

const scenarioShape = {
  name: scalar.transform(String).nullish(),
  cell: z.string('give the name of a cell').optional(),
  seed: z
    .int('give a whole number')
    .min(0, 'give 0 or more')
    .max(2 ** 32 - 1, 'give less than 2^32')
    .optional(),
  scan: duration.optional(),
  isolated: z.boolean('give true or false').optional(),
  always: values.default({}),
  never: z
    .union(
      [someValues.transform((one) => [one]), z.array(someValues)],
      'give names with their values, or a list of such',
    )
    .optional(),
  hint,
  steps: z
    .array(stepSchema, 'give a list of steps')
    .min(1, 'give at least one step')
    .max(MAX_STEPS, `keep to ${MAX_STEPS} steps`),
};

const scenarioSchema = z.strictObject(scenarioShape, 'it is no scenario; begin with "name:" and "steps:"');

export type Action = z.infer<typeof actionSchema>;
/** Times are in microseconds. */
export type Step = z.infer<typeof stepSchema>;
export type Scenario = z.infer<typeof scenarioSchema> & { name: string; file: string };

/** A file holds one scenario, a list of them, or several YAML documents. */
export function readScenarios(file: string): Scenario[] {
  return scenariosOf(readDocuments(file).flat(), file);
}

export function scenariosOf(list: readonly unknown[], file: string): Scenario[] {
  const found = list.filter((raw) => raw !== null);
  return within(file, () => {
    if (found.length === 0) throw new InputError('it holds no scenario; begin with "name:" and "steps:".');
    return found.map((raw, index) => {
      const scenario = found.length > 1 ? within(`scenario ${index + 1}`, () => validate(raw)) : validate(raw);
      return { ...scenario, file, name: scenario.name || path.parse(file).name };
    });
  });
}

/** Our own keys may be in any case. Names of signals and parts stay as they are. */
function lowerKeys(raw: unknown): unknown {
  if (!isRecord(raw)) return raw;
  const entries = Object.entries(raw).map(([key, value]) => [key.trim().toLowerCase(), value] as const);
  const lowered = Object.fromEntries(entries);
  const [twice] = entries.find(([key, value]) => !Object.is(lowered[key], value)) ?? [];
  if (twice !== undefined) throw new InputError(`the key ${quote(twice)} is there twice. Delete one of them.`);
  return lowered;
}

function validate(raw: unknown): z.infer<typeof scenarioSchema> {
  const scenario = lowerKeys(raw);
  if (isRecord(scenario) && typeof scenario.seed === 'string' && /^\s*\d+\s*$/.test(scenario.seed))
    scenario.seed = Number(scenario.seed);
  if (isRecord(scenario) && Array.isArray(scenario.steps))
    scenario.steps = scenario.steps.filter((step) => step !== null).map(lowerKeys);
  const { data, error } = scenarioSchema.safeParse(scenario);
  if (data) return data;
  // A misspelt key also leaves the right one missing, and is the better thing to report.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
  const place = (issue?.path ?? []).map((key) => (typeof key === 'number' ? `step ${key + 1}` : String(key)));
  const stepKeys = Object.keys(place.includes('together') ? actionShape : stepShape);
  const known =
    place.length === 0
      ? Object.keys(scenarioShape)
      : place.at(-1) === 'message'
        ? ['node', 'topic', 'payload']
        : stepKeys;
  const cause =
    issue?.code === 'unrecognized_keys'
      ? unknownName('key', issue.keys[0] ?? '', known).message
      : `${issue?.message ?? ''}.`;
  throw new InputError([...(place.length > 1 && place[0] === 'steps' ? place.slice(1) : place), cause].join(': '));
}
