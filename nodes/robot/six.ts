// Poses and joint positions as text, so that they fit a signal, a table or a message.
import { InputError, quote, within } from '../core/errors';
import { parseNumber } from '../core/values';
import type { Six } from './kinematics/frames';

/** No arm reaches this far, so such a pose is in millimetres. */
const MAX_METRES = 10;
const MAX_TURN_RAD = 2 * Math.PI + 1e-6;
const IN_DEGREES = /\s*(°|deg(rees)?)/gi;

function sixNumbers(text: string): Six {
  const bare = text
    .trim()
    .replace(/^p?\[|\]$/g, '')
    .replaceAll('−', '-');
  // With semicolons or only blanks between them, a comma is a decimal mark.
  const byBlanks = bare.trim().split(/\s+/);
  const parts = bare.includes(';')
    ? bare.split(';')
    : byBlanks.length === 6 && !/,(\s|$)/.test(bare)
      ? byBlanks
      : bare.split(',');
  if (parts.length !== 6) throw new InputError(`got ${quote(text)}; give six numbers with commas between them.`);
  return parts.map(parseNumber) as unknown as Six;
}

/** x, y and z in metres, then a rotation vector in radians. */
export function parsePose(text: string): Six {
  return within('Pose', () => {
    const pose = sixNumbers(text);
    if (pose.slice(0, 3).some((metres) => Math.abs(metres) > MAX_METRES))
      throw new InputError(`${quote(text)} is too far away; give metres, not millimetres.`);
    if (Math.hypot(...pose.slice(3)) > MAX_TURN_RAD)
      throw new InputError(`${quote(text)} turns too far; give a rotation vector in radians.`);
    return pose;
  });
}

/** In radians, or in degrees if the text says `deg` or `°`. */
export function parseJoints(text: string): Six {
  return within('Joints', () => {
    const bare = text.replace(IN_DEGREES, '');
    const joints = sixNumbers(bare).map((angle) => (bare === text ? angle : (angle * Math.PI) / 180));
    if (joints.some((angle) => Math.abs(angle) > MAX_TURN_RAD))
      throw new InputError(`${quote(text)} is beyond a full turn; give radians, or add "deg".`);
    return joints as unknown as Six;
  });
}

export function formatSix(values: readonly number[]): string {
  return values.map((value) => Number(value.toFixed(5))).join(', ');
}
