// How a robot looks. Channels 0 to 5 are its joints in degrees from home, and channel 6 is how far the fingers have closed.
import { RAD_PER_DEG } from '../../core/maths';
import type { Body, Joint, Shape, Vector } from '../../core/scene';
import { box, lamp, rod } from '../../core/shapes';
import { offsetsOf } from '../kinematics/kinematics';
import { TWISTS_DEG, type ArmModel } from '../kinematics/models';
import { GRIPPER } from '../protocol/robotiq';
import { HOME } from '../sim/arm';

/** From the flange to the middle of the finger pads. */
export const GRIP_POINT_MM = 160;

const HOUSING = { colour: '#59616a' };
const CAP = { colour: '#7db4dc' };
const MM = 1000;

/** The housing of a joint, with its cap at one end. */
function housing(axis: Joint['axis'], radiusMm: number, at: Vector, capSide: 1 | -1): Shape[] {
  const capAt = at.map((mm, index) =>
    'xyz'[index] === axis ? mm + capSide * 1.2 * radiusMm : mm,
  ) as unknown as Vector;
  return [
    rod(axis, 2 * radiusMm, 2.2 * radiusMm, at, 'paint', HOUSING),
    rod(axis, 1.86 * radiusMm, 0.25 * radiusMm, capAt, 'paint', CAP),
  ];
}

function neck(radiusMm: number, fromMm: number, toMm: number): Shape {
  return rod('z', 1.94 * radiusMm, Math.abs(toMm - fromMm), [0, 0, (fromMm + toMm) / 2], 'paint', HOUSING);
}

function tube(radiusMm: number, lengthMm: number, atZMm: number): Shape {
  return rod('x', 2 * radiusMm, Math.abs(lengthMm), [lengthMm / 2, 0, atZMm], 'aluminium');
}

/** Each link in the frame of the joint that turns it. */
function linkShapes({ d1, a2, a3, d4, d5, d6 }: ArmModel): Shape[][] {
  const [large, small] = [410 * d1 * Math.min(1, Math.abs(a2) / 0.61 + 0.3), 385 * d5];
  const middle = (large + small) / 2;
  const [upperMm, foreMm] = [2.3 * large, d4 * MM - 2.8 * small];
  return [
    [
      ...housing('z', large, [0, 0, d1 * MM], 1),
      rod('y', 1.9 * large, large * 1.2, [0, -0.6 * large, d1 * MM], 'paint', HOUSING),
    ],
    [
      ...housing('z', large, [0, 0, upperMm], 1),
      tube(0.72 * large, a2 * MM, upperMm),
      ...housing('z', middle, [a2 * MM, 0, upperMm], 1),
    ],
    [
      neck(middle, foreMm - 0.8 * middle, upperMm - middle),
      tube(0.92 * small, a3 * MM, foreMm),
      ...housing('z', small, [a3 * MM, 0, foreMm], -1),
    ],
    [neck(small, foreMm + small, d4 * MM), ...housing('y', small, [0, 0, d4 * MM], 1)],
    [neck(small, small, d5 * MM), ...housing('y', small, [0, 0, d5 * MM], -1)],
    [rod('z', 1.9 * small, d6 * MM - small, [0, 0, (d6 * MM + small) / 2], 'aluminium')],
  ];
}

/** The chain of joints, with these shapes on its links and a body on its flange. */
export function chain(model: ArmModel, baseMm: Vector, onFlange: Body, shapes: readonly Shape[][] = []): Body {
  const { along, across } = offsetsOf(model);
  const arm = HOME.reduceRight<Body>(
    (outer, homeRad, channel) => ({
      headingDeg: homeRad / RAD_PER_DEG,
      joint: { motion: 'turn', axis: 'z', channel },
      shapes: shapes[channel],
      bodies: [
        {
          at: [MM * (across[channel] ?? 0), 0, MM * (along[channel] ?? 0)],
          tiltDeg: TWISTS_DEG[channel],
          bodies: [outer],
        },
      ],
    }),
    onFlange,
  );
  return { at: baseMm, bodies: [arm] };
}

function finger(side: number): Body {
  const x = side * (GRIPPER.strokeMm / 2 + 4);
  return {
    joint: { motion: 'slide', axis: 'x', channel: 6, factor: -side / 2 },
    shapes: [
      box([8, 22, 44], [x, 0, GRIP_POINT_MM - 4], 'aluminium'),
      box([12, 26, 60], [x + side * 4, 0, GRIP_POINT_MM - 48], 'dark'),
    ],
  };
}

export function robotLook(model: ArmModel, baseMm: Vector): Body {
  const gripper: Body = {
    shapes: [rod('z', 75, 56, [0, 0, 28], 'dark'), box([124, 36, 34], [0, 0, 70], 'dark'), lamp([0, -37, 36], 12)],
    bodies: [finger(-1), finger(1)],
  };
  const radiusMm = 410 * model.d1;
  const footMm = model.d1 * MM - radiusMm;
  const foot = [
    rod('z', 2.6 * radiusMm, 14, [0, 0, 7], 'aluminium'),
    rod('z', 1.9 * radiusMm, footMm, [0, 0, footMm / 2], 'aluminium'),
  ];
  return { ...chain(model, baseMm, gripper, linkShapes(model)), shapes: foot };
}
