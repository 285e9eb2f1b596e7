// What the commands of an axis share.
import { commandOutputs, executePin, type Job } from '../../core/command';
import { pin } from '../../core/pins';
import type { Axis } from './axis';
import { ERROR_IDS_HELP, motionError } from '../errors';
import { atRest, type Motion, type Profile } from './profile';

const ANSWER = { scans: 10, seconds: 2 };

export const axisPin = pin.record<Axis>('axis', 'From the axis.');
export const commandInputs = { axis: axisPin, execute: executePin };
export const movingOutputs = { ...commandOutputs, aborted: pin.bool('Another command has taken the axis.') };

export const dynamicsPins = {
  acceleration: pin.number("Also for braking. 0 means the axis's own.", { initial: 0, unit: '/s²' }),
  jerk: pin.number("0 means the axis's own.", { initial: 0, unit: '/s³' }),
};

export const MOVING_HELP = `A rising edge of \`execute\` starts it, from whatever motion the axis is in. It ends with \`done\`, \`error\` or \`aborted\`, which stay on while \`execute\` does, and otherwise for one scan. ${ERROR_IDS_HELP}`;

/** Leads the axis along a profile to its end. `seen` gets each set-point. */
export function* follow(axis: Axis, claim: number, profile: Profile, seen?: (next: Motion) => void): Job {
  const next = atRest();
  for (let timeS = axis.periodS; ; timeS += axis.periodS) {
    axis.go(profile.sample(timeS, next));
    seen?.(next);
    if (timeS >= profile.durationS) return;
    yield;
    axis.attend(claim);
  }
}

/** Waits until set-point and drive stand. An axis that its command has let go of stops by itself. */
export function* comeToRest(axis: Axis): Job {
  while (axis.state !== 'standstill' || !axis.isStill) {
    axis.requireWorking();
    yield;
  }
}

/** Waits for the drive, which answers within a few scans if there is one. */
export function* answer(axis: Axis, hasAnswered: () => boolean, remedy: string): Job {
  for (let scans = 0; !hasAnswered(); scans++) {
    if (scans > ANSWER.scans && scans * axis.periodS > ANSWER.seconds)
      throw motionError('no answer', `${axis.name} gets no answer from its drive. ${remedy}`);
    yield;
  }
}
