// What RTDE clients can read from the simulator. It follows its set-points exactly, so target and actual agree.
import { cross, dot, lengthOf, minus, scaled } from '../../core/vectors';
import { BASE, ZEROS } from '../kinematics/frames';
import { JOINT_MODE, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import type { FieldType, FieldValue } from '../protocol/values';
import type { Controller } from './controller';
import { REGISTER_FIELDS, type Field } from './input-fields';
import { GRAVITY } from './loads';

const SUPPLY_V = 48;
const IDLE_WATTS = 35;

export interface OutputField extends Field {
  get: (robot: Controller) => FieldValue;
}

export function jointModeOf({ robotMode, isPowered, isFreedrive }: Controller): number {
  if (robotMode !== ROBOT_MODE.RUNNING) return isPowered ? JOINT_MODE.IDLE : JOINT_MODE.POWER_OFF;
  return isFreedrive ? JOINT_MODE.BACKDRIVE : JOINT_MODE.RUNNING;
}

export const scalingOf = ({ runtime }: Controller): number =>
  Number(runtime !== RUNTIME.STOPPED && runtime !== RUNTIME.PAUSED);
const supplyVolts = ({ isPowered }: Controller): number => (isPowered ? SUPPLY_V : 0);
const sixOf = (value: number): FieldValue => [value, value, value, value, value, value];

function safetyBits({ safety }: Controller): number {
  const isEmergency = safety === SAFETY.ROBOT_EMERGENCY_STOP;
  return (1 << (safety - 1)) | (isEmergency ? 1 << 7 : 0) | (safety === SAFETY.NORMAL ? 0 : 1 << 10);
}

function elbowVelocity({ arm: { links, speeds } }: Controller): FieldValue {
  const [shoulder = BASE, elbow = BASE] = links;
  return minus(
    scaled(speeds[0], cross(BASE.z, elbow.at)),
    scaled(speeds[1], cross(minus(elbow.at, shoulder.at), shoulder.z)),
  );
}

function analogOutput(n: number): OutputField['get'] {
  return ({ registers: { analogOut, analogIsVoltage } }) =>
    (analogIsVoltage >> n) & 1 ? 10 * (analogOut[n] ?? 0) : 0.004 + 0.016 * (analogOut[n] ?? 0);
}

/** Names with blanks between them, their type, their value, and the first version that has them. */
const ROWS: [string, FieldType, OutputField['get'], Field['since']?][] = [
  ['timestamp', 'DOUBLE', ({ timeS }) => timeS],
  ['actual_q target_q', 'VECTOR6D', ({ arm }) => arm.joints],
  ['actual_qd target_qd', 'VECTOR6D', ({ arm }) => arm.speeds],
  ['target_qdd', 'VECTOR6D', ({ arm }) => arm.accelerations],
  ['actual_current target_current joint_control_output', 'VECTOR6D', ({ loads }) => loads.currentsA],
  ['target_moment', 'VECTOR6D', ({ loads }) => loads.torquesNm],
  ['joint_temperatures', 'VECTOR6D', ({ loads }) => loads.temperaturesC],
  ['actual_joint_voltage', 'VECTOR6D', (robot) => sixOf(supplyVolts(robot))],
  ['joint_mode', 'VECTOR6INT32', (robot) => sixOf(jointModeOf(robot))],
  ['actual_TCP_pose target_TCP_pose', 'VECTOR6D', ({ arm }) => arm.pose],
  ['actual_TCP_speed target_TCP_speed', 'VECTOR6D', ({ arm }) => arm.tcpSpeed],
  ['actual_TCP_force', 'VECTOR6D', ({ loads }) => [0, 0, -loads.heldNewtons, 0, 0, 0]],
  ['ft_raw_wrench', 'VECTOR6D', ({ loads }) => [0, 0, -loads.heldNewtons - GRAVITY * loads.payloadKg, 0, 0, 0], [5, 9]],
  ['tcp_force_scalar', 'DOUBLE', ({ loads }) => loads.heldNewtons],
  ['tcp_offset', 'VECTOR6D', ({ arm }) => arm.toolPose, [5, 5]],
  ['robot_mode', 'INT32', ({ robotMode }) => robotMode],
  ['safety_mode', 'INT32', ({ safety }) => safety],
  ['safety_status', 'INT32', ({ safety }) => safety, [5, 4]],
  ['runtime_state', 'UINT32', ({ runtime }) => runtime],
  [
    'robot_status_bits',
    'UINT32',
    ({ isPowered, runtime }) => Number(isPowered) + 2 * Number(runtime === RUNTIME.PLAYING),
  ],
  ['safety_status_bits', 'UINT32', safetyBits],
  ['target_speed_fraction', 'DOUBLE', ({ registers }) => registers.slider],
  ['speed_scaling', 'DOUBLE', scalingOf],
  ['actual_digital_input_bits', 'UINT64', ({ registers }) => registers.digitalIn],
  ['actual_digital_output_bits', 'UINT64', ({ registers }) => registers.digitalOut],
  ['actual_main_voltage', 'DOUBLE', () => SUPPLY_V],
  ['actual_robot_voltage', 'DOUBLE', supplyVolts],
  [
    'actual_robot_current',
    'DOUBLE',
    ({ isPowered, loads, arm }) => (isPowered ? (IDLE_WATTS + loads.supplyWatts(arm)) / SUPPLY_V : 0),
  ],
  ['standard_analog_output0', 'DOUBLE', analogOutput(0)],
  ['standard_analog_output1', 'DOUBLE', analogOutput(1)],
  ['analog_io_types', 'UINT32', ({ registers }) => registers.analogIsVoltage << 2],
  ['tool_temperature', 'DOUBLE', ({ loads }) => loads.temperaturesC[5]],
  ['tool_mode', 'UINT32', jointModeOf],
  [
    'actual_momentum',
    'DOUBLE',
    ({
      arm: {
        tcpSpeed: [x, y, z],
        model,
      },
    }) => 0.03 * model.maxTorquesNm[1] * lengthOf([x, y, z]),
  ],
  [
    'actual_tool_accelerometer',
    'VECTOR3D',
    ({ arm: { flange } }) => [flange.x, flange.y, flange.z].map((axis) => -GRAVITY * dot(axis, BASE.z)),
  ],
  ['elbow_position', 'VECTOR3D', ({ arm }) => arm.links[1]?.at ?? BASE.at],
  ['elbow_velocity', 'VECTOR3D', elbowVelocity],
  ['payload', 'DOUBLE', ({ loads }) => loads.payloadKg, [5, 5]],
  ['payload_cog', 'VECTOR3D', ({ payloadCog }) => payloadCog, [5, 5]],
  ['script_control_line', 'UINT32', ({ arm }) => arm.motion?.line ?? 0, [5, 9]],
  // Nothing is connected to these, or modelled.
  [
    'standard_analog_input0 standard_analog_input1 tool_analog_input0 tool_analog_input1 io_current tool_output_current',
    'DOUBLE',
    () => 0,
  ],
  ['actual_execution_time joint_position_deviation_ratio', 'DOUBLE', () => 0],
  ['tool_output_voltage', 'INT32', () => 0],
  ['payload_inertia', 'VECTOR6D', () => ZEROS, [5, 11]],
];

export const OUTPUT_FIELDS: ReadonlyMap<string, OutputField> = new Map([
  ...ROWS.flatMap(([names, type, get, since]) =>
    names.split(' ').map((name): [string, OutputField] => [name, { type, get, since }]),
  ),
  ...REGISTER_FIELDS.flatMap(([name, field]): [string, OutputField][] => [
    [`input_${name}`, { ...field, get: ({ registers }) => field.get(registers.inputs) }],
    [`output_${name}`, { ...field, get: ({ registers }) => field.get(registers.outputs) }],
  ]),
]);
