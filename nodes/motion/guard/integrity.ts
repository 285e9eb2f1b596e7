import { quote } from '../../core/errors';
import { formatValue } from '../../core/values';
import type { DriveParameters } from '../../links/powerlink/bus';
import type { ApprovedRow, AxisRow } from './settings';

const WORDS: Record<keyof DriveParameters, string> = {
  node: 'node number',
  serial: 'serial number',
  acceleration: 'acceleration',
  braking: 'braking',
  scale: 'encoder scale',
  isReversed: 'reversal of direction',
  homingMethod: 'homing method',
  homeOffset: 'homing offset',
  isSwitchInverted: 'inversion of its switch input',
};

/** How a drive differs from what was approved; empty if it does not. What its link cannot know is not compared. */
export function deviationOf(found: DriveParameters, approved: ApprovedRow, axis: AxisRow): string {
  const wanted = { ...approved, acceleration: axis.acceleration * axis.divisor, braking: axis.braking * axis.divisor };
  // To twelve digits, since units are converted on the way.
  const shown = (value: unknown): string =>
    typeof value === 'number' ? String(Number(value.toPrecision(12))) : formatValue(value);
  for (const [key, word] of Object.entries(WORDS) as [keyof DriveParameters, string][]) {
    if (found[key] === undefined || shown(found[key]) === shown(wanted[key])) continue;
    return `Drive ${quote(axis.drive)} has the ${word} ${shown(found[key])}, but ${shown(wanted[key])} is approved. Put it back, or change the guard's dialog.`;
  }
  return '';
}

/** Empty if the protected nodes are as approved. */
export function breachOf(fingerprint: string, approval: string): string {
  if (approval.toLowerCase() === fingerprint) return '';
  return `The guard, one of its drives or a node wired to them has changed. Undo that, or approve it: enter ${fingerprint} as Approval in the guard's dialog.`;
}
