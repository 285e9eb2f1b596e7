// What a device does while it is Operating: one numbered operation after the other.
import { toUs } from '../../core/clock';
import { setting, type SettingsOf } from '../../core/settings';
import { MAX_TIME_S } from '../modes';

export const MAX_OPERATIONS = 64;

export const programColumn = setting.number({
  label: 'Program',
  help: 'The number that selects it.',
  initial: 1,
  min: 0,
  max: 65_535,
  integer: true,
});

export const operationColumns = {
  program: programColumn,
  durationS: setting.number({
    label: 'Time',
    help: 'It lasts this long, and beyond that while `busy` is on. 0: as long as it is asked to operate.',
    unit: 's',
    initial: 0,
    min: 0,
    max: MAX_TIME_S,
  }),
};

export interface Work {
  stage: 'none' | 'running' | 'ended';
  program: number;
  untilUs: number;
  /** It has no time of its own. */
  isEndless: boolean;
}

export function freshWork(): Work {
  return { stage: 'none', program: 0, untilUs: 0, isEndless: false };
}

export interface WorkInputs {
  isWanted: boolean;
  isBusy: boolean;
  isAcknowledged: boolean;
}

/** An operation that has ended waits for its acknowledgement, if it needs one. */
export function finishWork(work: Work, nowUs: number, { isWanted, isBusy, isAcknowledged }: WorkInputs): void {
  if (work.stage === 'running' && !isBusy && (work.isEndless ? !isWanted : nowUs >= work.untilUs)) work.stage = 'ended';
  if (work.stage === 'ended' && isAcknowledged) work.stage = 'none';
}

export function beginWork(
  work: Work,
  nowUs: number,
  { program, durationS }: SettingsOf<typeof operationColumns>,
): void {
  Object.assign(work, { stage: 'running', program, untilUs: nowUs + toUs(durationS), isEndless: durationS === 0 });
}
