import { toUs } from '../../core/clock';
import { InputError, quote, unknownName } from '../../core/errors';
import { mapRows, wordsOf } from '../../core/lists';
import { parseName } from '../../core/values';
import { isReserved, namesIn, parseCondition, type Condition } from './condition';

const OWN_PINS = ['run', 'reset', 'step', 'timedOut'];

export interface Tables {
  steps: readonly { name: string; outputs: string; timeoutS: number; onTimeout: string }[];
  transitions: readonly { from: string; when: string; to: string }[];
}

export interface ChartStep {
  name: string;
  outputs: string[];
  /** 0 for none. */
  timeoutUs: number;
  onTimeout: string | undefined;
}

export interface Chart {
  steps: ChartStep[];
  transitions: { from: string[]; when: Condition; to: string[] }[];
  inputs: Map<string, 'bool' | 'number'>;
  outputs: string[];
}

/** Reads and checks the two tables of a sequence. */
export function parseChart(tables: Tables): Chart {
  const names = tables.steps.map((step) => step.name);
  if (names.length === 0) throw new InputError('Steps: there are none; add at least one.');
  const stepNamed = (name: string): string => {
    const match = names.find((other) => other.toLowerCase() === name.toLowerCase());
    if (match === undefined) throw unknownName('step', name, names);
    return match;
  };
  const stepsNamed = (text: string): string[] => {
    const listed = splitNames(text).map(stepNamed);
    if (listed.length === 0) throw new InputError('a step is missing; fill in both From and To.');
    return listed;
  };

  const steps = mapRows('Steps', tables.steps, (row, index): ChartStep => {
    if (names.findIndex((other) => other.toLowerCase() === row.name.toLowerCase()) !== index) {
      throw new InputError(`two steps are named ${quote(row.name)}; rename one.`);
    }
    if (row.onTimeout !== '' && row.timeoutS === 0) throw new InputError('it has no timeout to act on; enter one.');
    const outputs = splitNames(row.outputs).map(pinName);
    const onTimeout = row.onTimeout === '' ? undefined : stepNamed(row.onTimeout);
    return { name: row.name, outputs, timeoutUs: toUs(row.timeoutS), onTimeout };
  });

  const inputs: Chart['inputs'] = new Map();
  const transitions = mapRows('Transitions', tables.transitions, (row) => {
    const when = parseCondition(row.when);
    for (const [name, type] of namesIn(when)) {
      if ((inputs.get(name) ?? type) !== type) {
        throw new InputError(`${quote(name)} is used both as a condition and as a number; use two names.`);
      }
      inputs.set(pinName(name), type);
    }
    return { from: stepsNamed(row.from), when, to: stepsNamed(row.to) };
  });
  return { steps, transitions, inputs, outputs: [...new Set(steps.flatMap((step) => step.outputs))] };
}

function splitNames(text: string): string[] {
  return [...new Set(wordsOf(text))];
}

function pinName(name: string): string {
  if (OWN_PINS.includes(name) || isReserved(name))
    throw new InputError(`${quote(name)} is taken; choose another name.`);
  return parseName(name);
}
