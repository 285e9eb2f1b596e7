// How the juggler looks. Each part's channels are the five positions, and then the two ends of its own axis's reach.
import type { Body, Joint, PartLook, SceneItem, Shape, Vector } from '../../../core/scene';
import { box, funnel, lamp, post, rod, sphere } from '../../../core/shapes';
import { BALLS, type Ball } from './balls';
import * as geometry from './geometry';
import { AXES, cupX, cupY, END_STOPS, pivotX, type AxisName, type Side } from './geometry';

const { ARM_MM, BALL_RADIUS_MM, CHUTE, CUP_RADIUS_MM, FEEDER_Y_MM, FLOOR_Z_MM, INLET_Z_MM, MOUNT, RING, SPINE } =
  geometry;
/** The scene's z is 0 on the floor. */
const RISE_MM = -FLOOR_Z_MM;
const [LOW, HIGH, SPAN] = [AXES.length, AXES.length + 1, AXES.length + 2];
const COLUMN_Y_MM = 75;
const TRAY_MM = { x: 700, front: -480, back: 190 };
const REACH = { colour: '#12b5e0', whenActive: true };
const BALL_COLOURS = ['#d8232a', '#f5c400', '#1560d4', '#0f9d48', '#8a2be2'];
const RING_PIECES = 20;

const slide = (channel: number): Joint => ({ motion: 'slide', axis: 'z', channel });

function cupAt(yMm: number): Shape[] {
  return [funnel(2 * CUP_RADIUS_MM, 40, [0, yMm, -28], 'accent'), rod('z', 30, 24, [0, yMm, -36], 'dark')];
}

/** A column of light over all the heights that the axis could get to. */
function reachBar(at: Vector, widthMm: number): Body {
  const bar = box([widthMm, widthMm, 1], [0, 0, 0.5], 'glass', REACH);
  return { at, joint: slide(LOW), bodies: [{ joint: { motion: 'stretch', axis: 'z', channel: SPAN }, shapes: [bar] }] };
}

function armOf(side: Side, lift: number): PartLook {
  const turned = (channel: number, body: Body): Body => ({
    ...body,
    joint: { motion: 'turn', axis: 'z', channel, factor: -side },
  });
  const blade = box([5, ARM_MM + 2 * CUP_RADIUS_MM, 70], [0, -ARM_MM / 2 - CUP_RADIUS_MM, -12], 'glass', REACH);
  const arm = {
    shapes: [
      box([24, ARM_MM, 24], [0, -ARM_MM / 2, -36], 'aluminium'),
      rod('z', 64, 34, [0, 0, -34], 'dark'),
      ...cupAt(-ARM_MM),
    ],
    bodies: [{ at: [0, -ARM_MM / 2, -36] as const, isAnchor: true }],
  };
  const bodies = [turned(lift - 1, arm), turned(LOW, { shapes: [blade] }), turned(HIGH, { shapes: [blade] })];
  return {
    kind: 'arm',
    body: { at: [pivotX(side), 0, RISE_MM], joint: slide(lift), bodies },
    labelAt: [pivotX(side), -ARM_MM, RISE_MM + 700],
  };
}

function liftOf(side: Side, channel: number): PartLook {
  const [x, topMm] = [pivotX(side), END_STOPS.leftLift[1] + RISE_MM + 110];
  const carriage = [box([100, 130, 70], [0, 45, 22], 'paint'), lamp([0, -22, 30], 18)];
  return {
    kind: 'lift',
    body: {
      shapes: [...post(x, COLUMN_Y_MM, topMm, 60), box([110, 110, 130], [x, COLUMN_Y_MM, 70], 'paint')],
      bodies: [
        { at: [x, 0, RISE_MM], joint: slide(channel), shapes: carriage, bodies: [{ isAnchor: true }] },
        reachBar([x, COLUMN_Y_MM, RISE_MM], 116),
      ],
    },
    labelAt: [x, COLUMN_Y_MM, topMm - 300],
  };
}

const bracketMm = SPINE.yMm - FEEDER_Y_MM;
const feeder: PartLook = {
  kind: 'feeder',
  body: {
    shapes: post(0, SPINE.yMm, MOUNT.fromMm + RISE_MM, 2 * SPINE.radiusMm),
    bodies: [
      {
        at: [0, 0, RISE_MM],
        joint: slide(4),
        shapes: [
          box([60, 50, 70], [0, SPINE.yMm + 5, -14], 'paint'),
          box([24, bracketMm, 24], [0, SPINE.yMm - bracketMm / 2, -36], 'aluminium'),
          lamp([31, SPINE.yMm, 0], 16),
          ...cupAt(FEEDER_Y_MM),
        ],
        bodies: [{ isAnchor: true }],
      },
      reachBar([0, SPINE.yMm, RISE_MM], 72),
    ],
  },
  labelAt: [0, SPINE.yMm, RISE_MM - 200],
};

export const AXIS_LOOKS: Record<AxisName, PartLook> = {
  leftArm: armOf(-1, 1),
  leftLift: liftOf(-1, 1),
  rightArm: armOf(1, 3),
  rightLift: liftOf(1, 3),
  feeder,
};

function ring(): Shape[] {
  const [radiusMm, widthMm] = [(RING.innerRadiusMm + RING.outerRadiusMm) / 2, RING.outerRadiusMm - RING.innerRadiusMm];
  return Array.from({ length: RING_PIECES }, (_, index) => {
    const angle = (2 * Math.PI * index) / RING_PIECES;
    const at = [radiusMm * Math.cos(angle), FEEDER_Y_MM + radiusMm * Math.sin(angle), RING.zMm + RISE_MM] as const;
    return box([widthMm, 28, 12], at, 'brass', { turn: [0, 0, (360 * index) / RING_PIECES] });
  });
}

function chute(side: Side): Shape[] {
  const [x, y, topMm] = [cupX(side, CHUTE.angleDeg), cupY(CHUTE.angleDeg), CHUTE.zMm + RISE_MM];

  return [
    funnel(2 * CHUTE.radiusMm, 130, [x, y, topMm - 65], 'dark'),
    rod('z', 66, topMm - 60, [x, y, (topMm - 60) / 2], 'glass'),
  ];
}

const [mountMm, rodMm] = [MOUNT.toMm - MOUNT.fromMm, RING.zMm - MOUNT.toMm];
const [mountDepthMm, spokeMm] = [SPINE.yMm + 20 - MOUNT.frontMm, SPINE.yMm - FEEDER_Y_MM - RING.outerRadiusMm];
const trayDepthMm = TRAY_MM.back - TRAY_MM.front;
export const FRAME_LOOK: PartLook = {
  kind: 'frame',
  body: {
    shapes: [
      box([2 * TRAY_MM.x, trayDepthMm, 3], [0, TRAY_MM.back - trayDepthMm / 2, 1.5], 'rubber', { colour: '#2f6b4f' }),
      box(
        [2 * MOUNT.radiusMm, mountDepthMm, mountMm],
        [0, MOUNT.frontMm + mountDepthMm / 2, MOUNT.toMm - mountMm / 2 + RISE_MM],
        'dark',
      ),
      rod('z', 16, rodMm, [0, SPINE.yMm, MOUNT.toMm + rodMm / 2 + RISE_MM], 'steel'),
      rod('y', 12, spokeMm, [0, SPINE.yMm - spokeMm / 2, RING.zMm + RISE_MM], 'steel'),
      rod('x', 66, 60 * BALLS, [-50 - 30 * BALLS, FEEDER_Y_MM, INLET_Z_MM + RISE_MM], 'glass'),
      ...post(-50 - 30 * BALLS, FEEDER_Y_MM, INLET_Z_MM + RISE_MM - 35, 24),
      ...ring(),
      ...chute(-1),
      ...chute(1),
    ],
  },
  labelAt: [0, FEEDER_Y_MM, RING.zMm + RISE_MM],
};

export const BALL_LOOKS = Object.fromEntries(
  BALL_COLOURS.map((colour, index): [string, Shape[]] => [
    `billiard ${index}`,
    [sphere(2 * BALL_RADIUS_MM, [0, 0, 0], 'paint', { colour })],
  ]),
);

export function itemsOf(balls: readonly Ball[]): SceneItem[] {
  let waiting = 0;
  return balls.map(({ place, x, y, z, trips }, index) => {
    const isStored = place === 'magazine';
    const at: Vector = isStored
      ? [-80 - 60 * waiting++, FEEDER_Y_MM, INLET_Z_MM + RISE_MM]
      : [Math.round(x), Math.round(y), Math.round(z + RISE_MM)];
    return {
      id: index + BALLS * (2 * trips + Number(isStored)),
      looks: [[`billiard ${index}`, 0]],
      at,
      description: `Ball ${index + 1}`,
      removable: place === 'cup' || place === 'air',
    };
  });
}
