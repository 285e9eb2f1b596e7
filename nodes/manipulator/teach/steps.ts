// A taught step is a row of a table: an end for each motor by its name, `awaits` and `waitMs`.
import { InputError } from '../../core/errors';
import type { Column, Row } from '../../core/tables';
import { bitOf } from '../anticollision/pose-list';

export const MAX_STEPS = 200;
export const MAX_WAIT_MS = 600_000;
export const STEP_NUMBERING = { word: 'Step', first: 0 };

/** What a step waits for the sensor to be. */
export const AWAITS = { none: 'none', on: 'on', off: 'off' } as const;

export interface Sequence {
  name: string;
  steps: readonly Row[];
}

/** What a page needs beside the rows, to show a step's pose and to check a file. */
export interface SequenceFacts {
  number: number;
  name: string;
  /** The motors that make up a pose. */
  guarded: readonly string[];
  safePoses: readonly number[];
}

/** A motor of that name would be mistaken for another column of a sequence. */
export function isColumnName(name: string): boolean {
  return /^(step|pose|await.*|wait|waitMs)$/i.test(name);
}

export function stepColumns(motors: readonly string[], sensor: string): Column[] {
  const plain = { unit: '', min: 0, max: 0 };
  return [
    ...motors.map((name): Column => ({ ...plain, name, type: 'bool' })),
    { ...plain, name: 'awaits', label: `Await ${sensor}`, type: 'text', options: AWAITS },
    { name: 'waitMs', label: 'Wait', type: 'number', unit: 'ms', min: 0, max: MAX_WAIT_MS, integer: true },
  ];
}

export function poseOfStep(step: Readonly<Record<string, unknown>>, guarded: readonly string[]): number {
  return guarded.reduce((pose, name, index) => (step[name] === true ? pose | bitOf(index, guarded.length) : pose), 0);
}

/** Throws for the first step that a machine could not get to and leave again. */
export function requireSafeSteps(
  steps: readonly Row[],
  { guarded, safePoses }: Pick<SequenceFacts, 'guarded' | 'safePoses'>,
): void {
  steps.forEach((step, index) => {
    const pose = poseOfStep(step, guarded);
    if (!safePoses.includes(pose))
      throw new InputError(`Step ${index}: pose ${pose} cannot be reached and left safely. Choose another pose.`);
  });
}
