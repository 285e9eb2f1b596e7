// Arcs by centre and by radius, with the tolerances of LinuxCNC.
import { InputError } from '../../core/errors';
import { TURN } from '../../core/maths';
import { formatValue } from '../../core/values';
import type { Arc, Plane, Point } from '../geometry';

/** In the program's units. */
const RADIUS_GAP = { mm: 0.02 * Math.SQRT2, inch: 0.002 * Math.SQRT2 };
const RADIUS_GAP_SHARE = 0.001;
const CHORD_EXCESS_MM = 0.00127;
const SAME_PLACE_MM = 1e-9;

export interface ArcRequest {
  from: Readonly<Point>;
  to: Readonly<Point>;
  plane: Plane;
  isClockwise: boolean;
  turns: number;
  mmPerUnit: number;
}

export function arcByCentre(request: ArcRequest, centreFirst: number, centreSecond: number): Arc {
  const { from, to, plane, isClockwise, turns, mmPerUnit } = request;
  const [startFirst, startSecond] = [from[plane.first] - centreFirst, from[plane.second] - centreSecond];
  const [endFirst, endSecond] = [to[plane.first] - centreFirst, to[plane.second] - centreSecond];
  const [startRadius, endRadius] = [Math.hypot(startFirst, startSecond), Math.hypot(endFirst, endSecond)];
  if (Math.min(startRadius, endRadius) < CHORD_EXCESS_MM)
    throw new InputError('The arc has no radius. Give its centre with I, J and K, or its radius with R.');

  const gap = Math.abs(endRadius - startRadius);
  const allowed = mmPerUnit * (mmPerUnit === 1 ? RADIUS_GAP.mm : RADIUS_GAP.inch);
  if (gap > 100 * allowed || (gap > allowed && gap > RADIUS_GAP_SHARE * Math.max(startRadius, endRadius))) {
    const radii = `${formatValue(startRadius)} mm at its start and ${formatValue(endRadius)} mm at its end`;
    throw new InputError(`The arc's radius is ${radii}. Mend its centre or its end, or post with more decimals.`);
  }

  const startAngle = Math.atan2(startSecond, startFirst);
  const direction = isClockwise ? -1 : 1;
  const angle = (direction * (Math.atan2(endSecond, endFirst) - startAngle) + TURN) % TURN;
  const sweep = direction * ((angle * startRadius < SAME_PLACE_MM ? TURN : angle) + (turns - 1) * TURN);
  return { plane, centreFirst, centreSecond, startRadius, endRadius, startAngle, sweep };
}

/** A negative radius takes the longer way round. */
export function arcByRadius(request: ArcRequest, radius: number): Arc {
  const { from, to, plane, isClockwise } = request;
  const [alongFirst, alongSecond] = [to[plane.first] - from[plane.first], to[plane.second] - from[plane.second]];
  const chord = Math.hypot(alongFirst, alongSecond);
  if (chord < SAME_PLACE_MM) throw new InputError('An arc with R cannot end where it starts. Use I, J and K.');
  if (chord / 2 - Math.abs(radius) > CHORD_EXCESS_MM)
    throw new InputError(`The arc's radius is too small to reach its end. Give at least ${formatValue(chord / 2)} mm.`);
  const side = isClockwise === radius > 0 ? -1 : 1;
  const aside = (side * Math.sqrt(Math.max(0, radius ** 2 - chord ** 2 / 4))) / chord;
  return arcByCentre(
    request,
    from[plane.first] + alongFirst / 2 - alongSecond * aside,
    from[plane.second] + alongSecond / 2 + alongFirst * aside,
  );
}
