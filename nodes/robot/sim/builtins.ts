// The functions of URScript that the simulator has.
import { InputError } from '../../core/errors';
import { compose, frameOf, invert, poseOf, type Frame, type Six } from '../kinematics/frames';
import { forward, inverse, isInRange } from '../kinematics/kinematics';
import { jointPath, linePath, type Path } from '../kinematics/paths';
import { SAFETY } from '../protocol/modes';
import type { Builtin, Timed } from '../script/linking';
import { asBool, asIndex, asNumber, asPose, asSix, Pose, refuse, shown, type ScriptValue } from '../script/values';
import { CYCLE_S, trapezoid, type Arm } from './arm';
import type { Controller } from './controller';
import { INPUT_FIELDS } from './input-fields';
import { BIT_COUNT, WORD_COUNT } from './registers';

type Values = readonly ScriptValue[];

function positive(value: ScriptValue, allowsZero = false): number {
  const number = asNumber(value);
  return number > 0 || (allowsZero && number === 0) ? number : refuse('a number above 0', value);
}

function jointsFor(arm: Arm, pose: Six, near = arm.joints): Six {
  return inverse(arm.model, compose(frameOf(pose), invert(arm.tool)), near);
}

function tcpFor(arm: Arm, target: ScriptValue): Frame {
  return target instanceof Pose ? frameOf(target.six) : compose(forward(arm.model, asSix(target)), arm.tool);
}

function hasSolution(arm: Arm, pose: Six, near?: Six): boolean {
  try {
    jointsFor(arm, pose, near);
    return true;
  } catch {
    return false;
  }
}

function requireFree({ arm, isFreedrive }: Controller): void {
  if (arm.motion) throw new InputError('another thread is moving the arm already; join or kill it first');
  if (isFreedrive) throw new InputError('the arm cannot move in freedrive; call end_freedrive_mode() first');
}

/** It stops at its target: a blend radius is taken, but not used. */
function* move(robot: Controller, pathFromHere: () => Path, [a, v, t = 0, r = 0]: Values): Timed {
  const { arm } = robot;
  const line = robot.program?.place.line ?? 0;
  const [acceleration, speed, timeS] = [positive(a), positive(v), positive(t, true)];
  positive(r, true);
  while (arm.isMoving && !arm.motion) yield;
  requireFree(robot);
  if (robot.program) robot.program.place = { line, column: 1 };
  const path = pathFromHere();
  const motion = { path, profile: trapezoid(path, acceleration, speed, timeS), timeS: 0, line };
  arm.motion = motion;
  try {
    while (arm.motion === motion) yield;
  } finally {
    if (arm.motion === motion) arm.motion = undefined;
  }
}

function* brake({ arm }: Controller, [a]: Values): Timed {
  if (arm.motion) throw new InputError('another thread is moving the arm; kill it first');
  arm.brakingRadPerS2 = positive(a);
  do yield;
  while (arm.isMoving);
}

function* wait(seconds: number): Timed {
  for (let cycles = Math.max(1, Math.round(seconds / CYCLE_S)); cycles > 0; cycles--) yield;
}

function digitalOut(firstBit: number, count: number): Builtin<Controller> {
  return {
    parameters: 'n b',
    now: ({ registers }, [n, b]) => registers.setDigitalOut(1 << (firstBit + asIndex(n, count)), asBool(b) ? -1 : 0),
  };
}

function asInt32(value: ScriptValue): number {
  return asNumber(value) === (asNumber(value) | 0) ? asNumber(value) : refuse('a whole number of 32 bits', value);
}

const TABLE: Record<string, Builtin<Controller>> = {
  sync: { parameters: '', timed: () => wait(0) },
  sleep: { parameters: 't', timed: (_, [t]) => wait(positive(t, true)) },
  movej: {
    parameters: 'q a? v? t? r?',
    timed(robot, [q, a = 1.4, v = 1.05, t, r]) {
      const { arm } = robot;
      return move(robot, () => jointPath(arm.model, arm.joints, q instanceof Pose ? jointsFor(arm, q.six) : asSix(q)), [
        a,
        v,
        t,
        r,
      ]);
    },
  },
  movel: {
    parameters: 'pose a? v? t? r?',
    timed(robot, [pose, a = 1.2, v = 0.25, t, r]) {
      const { arm } = robot;
      return move(robot, () => linePath(arm.model, arm.joints, arm.tool, tcpFor(arm, pose)), [a, v, t, r]);
    },
  },
  stopj: { parameters: 'a', timed: brake },
  stopl: { parameters: 'a', timed: brake },
  freedrive_mode: { parameters: 'freeAxes? feature?', now: (robot) => void (robot.isFreedrive = true) },
  end_freedrive_mode: { parameters: '', now: (robot) => void (robot.isFreedrive = false) },
  protective_stop: {
    parameters: '',
    timed(robot) {
      robot.enterSafety(SAFETY.PROTECTIVE_STOP);
      return wait(0);
    },
  },

  read_input_boolean_register: {
    parameters: 'address',
    now: ({ registers }, [n]) => registers.inputs.bits[asIndex(n, BIT_COUNT)] === 1,
  },
  read_input_integer_register: {
    parameters: 'address',
    now: ({ registers }, [n]) => registers.inputs.ints[asIndex(n, WORD_COUNT)],
  },
  read_input_float_register: {
    parameters: 'address',
    now: ({ registers }, [n]) => registers.inputs.reals[asIndex(n, WORD_COUNT)],
  },
  write_output_boolean_register: {
    parameters: 'address value',
    now: ({ registers }, [n, value]) => void (registers.outputs.bits[asIndex(n, BIT_COUNT)] = Number(asBool(value))),
  },
  write_output_integer_register: {
    parameters: 'address value',
    now: ({ registers }, [n, value]) => void (registers.outputs.ints[asIndex(n, WORD_COUNT)] = asInt32(value)),
  },
  write_output_float_register: {
    parameters: 'address value',
    now: ({ registers }, [n, value]) => void (registers.outputs.reals[asIndex(n, WORD_COUNT)] = asNumber(value)),
  },
  rtde_set_watchdog: {
    parameters: 'variable_name min_frequency action?',
    now({ watchdogs, timeS }, [field, frequency, action = 'pause']): void {
      if (typeof field !== 'string' || !INPUT_FIELDS.has(field)) return refuse('the name of an RTDE input', field);
      if (action !== 'ignore' && action !== 'pause' && action !== 'stop')
        return refuse('"ignore", "pause" or "stop"', action);
      watchdogs.set(field, { limitS: 1 / positive(frequency), action, sinceS: timeS });
    },
  },

  set_standard_digital_out: digitalOut(0, 8),
  set_configurable_digital_out: digitalOut(8, 8),
  set_tool_digital_out: digitalOut(16, 2),
  get_standard_digital_in: {
    parameters: 'n',
    now: ({ registers }, [n]) => ((registers.digitalIn >> asIndex(n, 8)) & 1) === 1,
  },

  get_actual_joint_positions: { parameters: '', now: ({ arm }) => arm.joints },
  get_actual_tcp_pose: { parameters: '', now: ({ arm }) => new Pose(poseOf(arm.tcp)) },
  get_inverse_kin: {
    parameters: 'x qnear?',
    now: ({ arm }, [x, near]) => jointsFor(arm, asPose(x), asSix(near ?? arm.joints)),
  },
  get_inverse_kin_has_solution: {
    parameters: 'pose qnear?',
    now: ({ arm }, [pose, near]) => hasSolution(arm, asPose(pose), asSix(near ?? arm.joints)),
  },
  is_within_safety_limits: {
    parameters: 'pose',
    now: ({ arm }, [target]) =>
      target instanceof Pose ? hasSolution(arm, target.six) : isInRange(arm.model, asSix(target)),
  },
  set_tcp: { parameters: 'pose', now: ({ arm }, [pose]) => void (arm.tool = frameOf(asPose(pose))) },
  set_payload: {
    parameters: 'm cog?',
    now(robot, [m, cog = robot.payloadCog]): void {
      const [x, y, z] = Array.isArray(cog) && cog.length === 3 ? (cog as Values) : refuse('three numbers', cog);
      robot.loads.payloadKg = positive(m, true);
      robot.payloadCog = [asNumber(x), asNumber(y), asNumber(z)];
    },
  },
  textmsg: {
    parameters: 's1 s2?',
    now: (robot, [first, second = '']) =>
      robot.tell({ kind: 'text', text: (shown(first) + shown(second)).slice(0, 1000) }),
  },
};

export const BUILTINS: ReadonlyMap<string, Builtin<Controller>> = new Map(Object.entries(TABLE));
