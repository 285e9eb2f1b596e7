// How the arm and its track look. The channels are the strokes of A to F2, in hundredths.
import { DEG_PER_RAD } from '../../core/maths';
import type { Body, Finish, Joint, Look, Shape, Vector } from '../../core/scene';
import { box, lamp, post, rod, sphere } from '../../core/shapes';
import { distance } from '../../core/vectors';
import * as geometry from './geometry';

const { ARM, BALL_RADIUS_MM, GATE_HEIGHT_MM, GATES_MM, RAIL, TRACK_MM, headingAt, onTrack } = geometry;
const PIN_STROKE_MM = 18;

export const CHANNEL_SCALE = 100;

function joint(motion: Joint['motion'], axis: Joint['axis'], channel: number, travel: number): Joint {
  return { motion, axis, channel, factor: travel / CHANNEL_SCALE };
}

/** A point of the arm's axis at home, so far from the column. */
function atHome(outMm: number): Vector {
  const heading = ARM.swing.fromDeg / DEG_PER_RAD;
  return [outMm * Math.cos(heading), outMm * Math.sin(heading), ARM.lift.fromMm];
}

const anchor = (at: Vector): Body => ({ at, isAnchor: true });

// Each of these puts a body on the moving end of a motor. Its x points along the arm.
const onSwing = (body: Body): Body => ({
  headingDeg: ARM.swing.fromDeg,
  joint: joint('turn', 'z', 0, ARM.swing.byDeg),
  bodies: [body],
});
const onLift = (body: Body): Body =>
  onSwing({ at: [0, 0, ARM.lift.fromMm], joint: joint('slide', 'z', 1, ARM.lift.byMm), bodies: [body] });
const onReach = (body: Body): Body =>
  onLift({ at: [ARM.reach.fromMm, 0, 0], joint: joint('slide', 'x', 2, ARM.reach.byMm), bodies: [body] });
const onWrist = (body: Body): Body => onReach({ joint: joint('turn', 'x', 3, -ARM.wristDeg), bodies: [body] });

const swing: Look = {
  body: {
    shapes: [
      box([130, 130, 8], [0, 0, 4], 'dark'),
      rod('z', 96, 34, [0, 0, 25], 'paint'),
      rod('x', 26, 150, [0, -38, 25], 'aluminium'),
      ...[-78, 78].map((x) => box([10, 30, 30], [x, -38, 25], 'dark')),
      lamp([56, -38, 39]),
    ],
    bodies: [anchor([0, -52, 25]), onSwing({ shapes: [rod('z', 104, 12, [0, 0, 48], 'aluminium')] })],
  },
  labelAt: [0, -50, 25],
};

const lift: Look = {
  body: {
    bodies: [
      onSwing({
        shapes: [
          ...[-36, 36].map((y) => rod('z', 12, 236, [0, y, 172], 'steel')),
          box([44, 100, 10], [0, 0, 292], 'aluminium'),
          rod('z', 28, 70, [0, 0, 332], 'paint'),
          rod('z', 32, 8, [0, 0, 370], 'dark'),
          rod('z', 8, 236, [-14, 0, 172], 'steel'),
          lamp([0, 0, 376]),
        ],
        bodies: [anchor([0, 0, 335])],
      }),
      onLift({ shapes: [box([48, 98, 46], [0, 0, 0], 'accent')] }),
    ],
  },
  labelAt: [0, 0, 370],
};

const reach: Look = {
  body: {
    bodies: [
      onLift({
        shapes: [box([150, 40, 28], [-5, 0, 0], 'paint'), box([8, 44, 32], [72, 0, 0], 'dark'), lamp([52, 0, 15])],
        bodies: [anchor([50, 0, 0])],
      }),
      onReach({ shapes: [-11, 11].map((y) => rod('x', 8, 170, [-140, y, 0], 'steel')) }),
    ],
  },
  labelAt: atHome(50),
};

const wrist: Look = {
  body: {
    bodies: [
      onReach({
        shapes: [
          box([8, 40, 32], [-56, 0, 0], 'aluminium'),
          rod('x', 34, 34, [-35, 0, 0], 'paint'),
          lamp([-35, 0, 17]),
        ],
        bodies: [anchor([-35, 0, 0])],
      }),
      onWrist({ shapes: [rod('x', 28, 32, [-2, 0, 0], 'aluminium')] }),
    ],
  },
  labelAt: atHome(105),
};

function finger(side: number): Body {
  const closingMm = geometry.FINGER_APART_MM - BALL_RADIUS_MM - 2;
  return {
    joint: joint('slide', 'y', 4, -side * closingMm),
    shapes: [box([14, 4, 30], [0, side * geometry.FINGER_APART_MM, 12 - ARM.gripMm], 'accent')],
  };
}

const gripper: Look = {
  body: onWrist({
    shapes: [
      box([22, 24, 30], [0, 0, -22], 'dark'),
      box([22, 44, 12], [0, 0, -42], 'aluminium'),
      lamp([11, 0, -24], 7),
    ],
    bodies: [finger(-1), finger(1), anchor([0, 0, -42])],
  }),
  labelAt: geometry.onGripper([0, 0, 0, 0], 50),
};

/** A body at a place of the track. Its x points outwards, and its y down the track. */
function atTrack(alongMm: number, body: Body): Body {
  return { ...body, at: onTrack(alongMm), headingDeg: headingAt(alongMm) };
}

function gate(index: 0 | 1): Look {
  const alongMm = GATES_MM[index] + BALL_RADIUS_MM;
  const { from, to } = GATE_HEIGHT_MM;
  const shapes = [
    rod('z', 18, to - from, [0, 0, (from + to) / 2], 'paint'),
    box([44, 22, 5], [-10, 0, from], 'aluminium'),
    box([5, 22, from + 18], [-30, 0, from / 2 - 9], 'aluminium'),
    lamp([0, 0, to + 1]),
  ];
  const pin = { joint: joint('slide', 'z', 5 + index, PIN_STROKE_MM), shapes: [rod('z', 5, 36, [0, 0, 18], 'brass')] };
  return {
    body: atTrack(alongMm, { shapes, bodies: [pin, anchor([0, 0, to - 12])] }),
    labelAt: onTrack(alongMm, 0, to),
  };
}

/** In the order of the motors. */
export const MOTOR_LOOKS: readonly Look[] = [swing, lift, reach, wrist, gripper, gate(0), gate(1)];

function between(from: Vector, to: Vector, diameterMm: number, finish: Finish): Shape {
  const [dx, dy, dz] = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const at: Vector = [from[0] + dx / 2, from[1] + dy / 2, from[2] + dz / 2];
  const turn: Vector = [0, Math.atan2(Math.hypot(dx, dy), dz) * DEG_PER_RAD, Math.atan2(dy, dx) * DEG_PER_RAD];
  return rod('z', diameterMm, distance(from, to) + 0.6, at, finish, { turn });
}

const UNDER_RAILS_MM = -RAIL.belowMm - 5;

export const TRACK_LOOK: Look = {
  body: {
    shapes: [
      ...geometry.RAILS.map(({ from, to, radiusMm }) => between(from, to, 2 * radiusMm, 'steel')),
      ...geometry.POSTS_MM.flatMap((alongMm) => {
        const top = onTrack(alongMm, geometry.POST_OUTSIDE_MM, UNDER_RAILS_MM);
        return [
          ...post(top[0], top[1], top[2] + 5, 14),
          between(top, onTrack(alongMm, -14, UNDER_RAILS_MM), 7, 'dark'),
        ];
      }),
    ],
    bodies: [
      atTrack(geometry.RELEASE_MM, {
        shapes: [
          ...[-20, 20].map((x) => box([3, 56, 18], [x, 0, -4], 'accent')),
          box([43, 3, 18], [0, -28, -4], 'accent'),
        ],
      }),
      atTrack(TRACK_MM, { shapes: [box([26, 34, 22], [0, 0, -28], 'dark'), box([22, 4, 10], [0, 11, -12], 'accent')] }),
    ],
  },
  labelAt: onTrack(TRACK_MM / 2),
};

export const SENSOR_LOOK: Look = {
  body: atTrack(TRACK_MM, {
    shapes: [rod('x', 9, 26, [40, 0, -4], 'brass'), box([6, 16, 42], [44, 0, -19], 'aluminium'), lamp([55, 0, -4], 8)],
  }),
  labelAt: onTrack(TRACK_MM, 44),
};

export const BALL_LOOK = [sphere(2 * BALL_RADIUS_MM, [0, 0, 0], 'paint', { colour: '#f2c21b' })];
