// The arm and its track as solids, in millimetres. The column stands at the origin, and angles run anticlockwise from x.
import { clamp, RAD_PER_DEG } from '../../core/maths';
import type { Vector } from '../../core/scene';

export const ARM = {
  /** The heading of the arm at A = 0, and how far it turns from there. */
  swing: { fromDeg: 208, byDeg: 120 },
  /** The height of the wrist's axis. */
  lift: { fromMm: 110, byMm: 130 },
  /** From the column to the gripper. */
  reach: { fromMm: 140, byMm: 110 },
  /** At D = 0 the gripper hangs down. At D = 1 it points sideways, up the track. */
  wristDeg: 90,
  /** From the wrist's axis to the middle of a ball that it holds. */
  gripMm: 70,
};
export const BALL_RADIUS_MM = 13;
export const FINGER_APART_MM = 19;
export const RAIL = { apartMm: 18, belowMm: 11, radiusMm: 2.5 };
const TRACK_RADIUS_MM = ARM.reach.fromMm + ARM.reach.byMm;

const MM_PER_DEG = TRACK_RADIUS_MM * RAD_PER_DEG;
const INLET_DEG = ARM.swing.fromDeg - 22;
const NEST_DEG = ARM.swing.fromDeg + ARM.swing.byDeg;
const [INLET_HEIGHT_MM, NEST_HEIGHT_MM] = [204, ARM.lift.fromMm - ARM.gripMm];
/** The share of the fall that is spread evenly. The rest is an S in the middle. */
const EVEN_FALL = 0.25;

/** Places along the track, from the inlet. */
export const TRACK_MM = (NEST_DEG - INLET_DEG) * MM_PER_DEG;
export const RELEASE_MM = (22 - Math.atan(ARM.gripMm / TRACK_RADIUS_MM) / RAD_PER_DEG) * MM_PER_DEG;
/** Where a ball rests against F1 and against F2. One ball fits between the two. */
export const GATES_MM = [TRACK_MM - 75 - 2 * BALL_RADIUS_MM, TRACK_MM - 75] as const;
export const GATE_HEIGHT_MM = { from: 30, to: 84 };
export const POSTS_MM = [8, 170, 300, 430, TRACK_MM - 40];
/** Posts stand this far outside the track, clear of the gripper. */
export const POST_OUTSIDE_MM = 48;

/** The strokes of A to D, each from 0 to 1. */
export type Strokes = readonly [swing: number, lift: number, reach: number, wrist: number, ...others: number[]];

export function headingAt(alongMm: number): number {
  return INLET_DEG + alongMm / MM_PER_DEG;
}

/** The middle of a ball on the track, or a point beside that. */
export function onTrack(alongMm: number, outwardsMm = 0, upMm = 0): Vector {
  const share = alongMm / TRACK_MM;
  const curve = clamp((share - 0.15) / 0.7, 0, 1);
  const fall = EVEN_FALL * share + (1 - EVEN_FALL) * curve * curve * (3 - 2 * curve);
  const [angle, radiusMm] = [headingAt(alongMm) * RAD_PER_DEG, TRACK_RADIUS_MM + outwardsMm];
  const heightMm = INLET_HEIGHT_MM + (NEST_HEIGHT_MM - INLET_HEIGHT_MM) * fall;
  return [radiusMm * Math.cos(angle), radiusMm * Math.sin(angle), heightMm + upMm];
}

/** A point of the gripper: so far from the wrist's axis, and so far to the side. */
export function onGripper([swing, lift, reach, wrist]: Strokes, fromAxisMm: number, asideMm = 0): Vector {
  const [heading, roll] = [
    (ARM.swing.fromDeg + swing * ARM.swing.byDeg) * RAD_PER_DEG,
    wrist * ARM.wristDeg * RAD_PER_DEG,
  ];
  const outMm = ARM.reach.fromMm + reach * ARM.reach.byMm;
  const leftMm = asideMm * Math.cos(roll) - fromAxisMm * Math.sin(roll);
  return [
    outMm * Math.cos(heading) - leftMm * Math.sin(heading),
    outMm * Math.sin(heading) + leftMm * Math.cos(heading),
    ARM.lift.fromMm + lift * ARM.lift.byMm - fromAxisMm * Math.cos(roll) - asideMm * Math.sin(roll),
  ];
}

/** All points within a radius of a line. */
export interface Capsule {
  name: string;
  from: Vector;
  to: Vector;
  radiusMm: number;
}

const RAIL_PIECES = 30;

export const RAILS: readonly Capsule[] = [-RAIL.apartMm / 2, RAIL.apartMm / 2].flatMap((outwardsMm) =>
  Array.from({ length: RAIL_PIECES }, (_, piece) => {
    const end = (index: number): Vector => onTrack((index / RAIL_PIECES) * (TRACK_MM + 8), outwardsMm, -RAIL.belowMm);
    return { name: 'the track', from: end(piece), to: end(piece + 1), radiusMm: RAIL.radiusMm };
  }),
);

const OBSTACLES: readonly Capsule[] = [
  ...RAILS,
  ...GATES_MM.map((stopMm) => ({
    name: 'the ball gates',
    from: onTrack(stopMm + BALL_RADIUS_MM, 0, GATE_HEIGHT_MM.from),
    to: onTrack(stopMm + BALL_RADIUS_MM, 0, GATE_HEIGHT_MM.to),
    radiusMm: 10,
  })),
  ...POSTS_MM.map((alongMm) => {
    const top = onTrack(alongMm, POST_OUTSIDE_MM, -RAIL.belowMm);
    return { name: 'a post of the track', from: [top[0], top[1], 0] as const, to: top, radiusMm: 10 };
  }),
];

/** The hub, body and finger tips of the gripper, as spheres. */
const GRIPPER = [
  { fromAxisMm: 0, asideMm: 0, radiusMm: 17 },
  { fromAxisMm: 20, asideMm: 0, radiusMm: 17 },
  { fromAxisMm: 38, asideMm: 0, radiusMm: 17 },
  ...[-FINGER_APART_MM, FINGER_APART_MM].flatMap((asideMm) =>
    [56, ARM.gripMm].map((fromAxisMm) => ({ fromAxisMm, asideMm, radiusMm: 3 })),
  ),
];
/** Up to here nothing of the gripper comes near the track's circle. */
const CLEAR_REACH = 0.5;

function touches(point: Vector, radiusMm: number, { from, to, radiusMm: otherMm }: Capsule): boolean {
  const x = point[0] - from[0];
  const y = point[1] - from[1];
  const z = point[2] - from[2];
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const dz = to[2] - from[2];
  const share = clamp((x * dx + y * dy + z * dz) / (dx * dx + dy * dy + dz * dz), 0, 1);
  return (x - share * dx) ** 2 + (y - share * dy) ** 2 + (z - share * dz) ** 2 < (radiusMm + otherMm) ** 2;
}

/** What the gripper is in, if anything. */
export function obstacleAt(strokes: Strokes): string | undefined {
  if (strokes[2] < CLEAR_REACH) return undefined;
  for (const { fromAxisMm, asideMm, radiusMm } of GRIPPER) {
    const centre = onGripper(strokes, fromAxisMm, asideMm);
    for (const obstacle of OBSTACLES) if (touches(centre, radiusMm, obstacle)) return obstacle.name;
  }
  return undefined;
}
