import { RAD_PER_DEG, TURN } from '../../core/maths';
import { setting } from '../../core/settings';
import type { Six } from './frames';

/** Denavit-Hartenberg lengths in metres, and the limits of the joints. */
export interface ArmModel {
  d1: number;
  a2: number;
  a3: number;
  d4: number;
  d5: number;
  d6: number;
  maxSpeedsRadPerS: Six;
  maxTorquesNm: Six;
  /** How far each joint turns either way. */
  rangesRad: Six;
}

export const TWISTS_DEG: Six = [90, 0, 0, 90, -90, 0];

type ByJoint = readonly [base: number, shoulder: number, elbow: number, wrists: number];

function model(
  [d1, a2, a3, d4, d5, d6]: Six,
  speedsDegPerS: ByJoint,
  torquesNm: ByJoint,
  lastRangeRad = TURN,
): ArmModel {
  const six = ([base, shoulder, elbow, wrist]: ByJoint, factor: number): Six =>
    [base, shoulder, elbow, wrist, wrist, wrist].map((value) => value * factor) as unknown as Six;
  const rangesRad: Six = [TURN, TURN, Math.PI, TURN, TURN, lastRangeRad];
  return {
    d1,
    a2,
    a3,
    d4,
    d5,
    d6,
    maxSpeedsRadPerS: six(speedsDegPerS, RAD_PER_DEG),
    maxTorquesNm: six(torquesNm, 1),
    rangesRad,
  };
}

export const MODELS = {
  UR3e: model([0.15185, -0.24355, -0.2132, 0.13105, 0.08535, 0.0921], [180, 180, 180, 360], [54, 54, 28, 9], Infinity),
  UR5e: model([0.1625, -0.425, -0.3922, 0.1333, 0.0997, 0.0996], [180, 180, 180, 180], [150, 150, 150, 28]),
  UR10e: model([0.1807, -0.6127, -0.57155, 0.17415, 0.11985, 0.11655], [120, 120, 180, 180], [330, 330, 150, 54]),
  UR16e: model([0.1807, -0.4784, -0.36, 0.17415, 0.11985, 0.11655], [120, 120, 180, 180], [330, 330, 150, 54]),
  UR20: model([0.2363, -0.862, -0.7287, 0.201, 0.1593, 0.1543], [120, 120, 150, 210], [738, 738, 433, 107]),
};

export type ModelName = keyof typeof MODELS;

export const modelSetting = setting.choice({
  label: 'Model',
  help: 'Of the arm.',
  options: { UR3e: 'UR3e', UR5e: 'UR5e', UR10e: 'UR10e', UR16e: 'UR16e', UR20: 'UR20' },
  initial: 'UR10e',
});

export const JOINT_NAMES = ['base', 'shoulder', 'elbow', 'wrist1', 'wrist2', 'wrist3'] as const;
