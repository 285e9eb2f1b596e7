// Lists of poses as the dialog holds them: `2, 3, 10 to 14`.
import { InputError, quote } from '../../core/errors';
import { wordsOf } from '../../core/lists';
import { setting, type Field } from '../../core/settings';

export const MAX_GUARDED_MOTORS = 10;
const MAX_POSES = 2 ** MAX_GUARDED_MOTORS;
const MAX_LIST_LENGTH = 6 * MAX_POSES;
const SHORTEST_RANGE = 4;

export function parsePoses(text: string, poseCount = MAX_POSES): number[] {
  const poses = new Set<number>();
  for (const entry of wordsOf(text.replace(/\s*(?:to|\.\.|[-–])\s*/gi, '-'))) {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(entry) ?? [];
    if (first === undefined || Number(last) < Number(first))
      throw new InputError(`${quote(entry)} is no pose; write a list such as 2, 3, 10 to 14.`);
    if (Number(last) >= poseCount)
      throw new InputError(`there is no pose ${last ?? ''}; these motors have poses 0 to ${poseCount - 1}.`);
    for (let pose = Number(first); pose <= Number(last); pose++) poses.add(pose);
  }
  return [...poses].sort((low, high) => low - high);
}

/** The poses must ascend. */
export function formatPoses(poses: readonly number[]): string {
  const runs: number[][] = [];
  for (const pose of poses) {
    const run = runs.at(-1);
    if (run?.at(-1) === pose - 1) run.push(pose);
    else runs.push([pose]);
  }
  return runs
    .map((run) => (run.length < SHORTEST_RANGE ? run.join(', ') : [run[0], run.at(-1)].join(' to ')))
    .join(', ');
}

export function posesSetting(options: Pick<Field, 'label' | 'help' | 'weight'>): Field<string> {
  const parse = (raw: unknown): string => {
    const text = typeof raw === 'number' ? String(raw) : raw;
    if (typeof text !== 'string' || text.length > MAX_LIST_LENGTH)
      throw new InputError(`got ${quote(raw)}; give a list of up to ${MAX_POSES} poses.`);
    parsePoses(text);
    return text.trim();
  };
  return { ...setting.text(options), placeholder: 'none', parse };
}

/** The first motor is a pose's highest bit. */
export function bitOf(motor: number, motorCount: number): number {
  return 1 << (motorCount - 1 - motor);
}

export function allPoses(motorCount: number): number[] {
  return Array.from({ length: 2 ** motorCount }, (_, pose) => pose);
}

/** The same places after motors were added, moved or deleted. A motor that only one side has may be at either end. */
export function renumber<Motor>(poses: readonly number[], before: readonly Motor[], after: readonly Motor[]): number[] {
  const kept = before.filter((motor) => after.includes(motor));
  const placeIn = (motors: readonly Motor[], pose: number): string =>
    kept.map((motor) => Math.sign(pose & bitOf(motors.indexOf(motor), motors.length))).join('');
  const places = new Set(poses.map((pose) => placeIn(before, pose)));
  return allPoses(after.length).filter((pose) => places.has(placeIn(after, pose)));
}
