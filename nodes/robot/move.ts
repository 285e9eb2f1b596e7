import { defineBlock } from '../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP, type Job } from '../core/command';
import { InputError, quote } from '../core/errors';
import { RAD_PER_DEG } from '../core/maths';
import { pin } from '../core/pins';
import { setting, type SettingsOf } from '../core/settings';
import { parseText } from '../core/values';
import { FROM_ROBOT, nextNumber, watchdogLine } from './client/registers';
import type { Robot } from './client/robot';
import { SentProgram } from './client/sent-program';
import { joinRobot, robotDevice, withLinkShown } from './device';
import { ERROR_IDS_HELP, robotError } from './errors';
import { parseJoints, parsePose } from './six';

/** The end of a script can be told before the register that it has just written. */
const AWAIT_LAST_WORD_MS = 200;
const [BY_JOINTS, BY_LINE] = [{ way: ['joints', 'pose'] }, { way: ['line'] }];

const settings = {
  way: setting.choice({
    label: 'Move',
    help: 'What the target is, and the way there.',
    options: {
      joints: 'to joint angles (movej)',
      pose: 'to a pose, by joints (movej)',
      line: 'to a pose, in a line (movel)',
    },
    initial: 'joints',
  }),
  jointDegPerS: setting.number({
    label: 'Speed',
    help: 'Of the leading joint.',
    unit: '°/s',
    initial: 60,
    min: 0.1,
    max: 360,
    when: BY_JOINTS,
  }),
  jointDegPerS2: setting.number({
    label: 'Acceleration',
    help: 'Likewise.',
    unit: '°/s²',
    initial: 80,
    min: 1,
    max: 800,
    when: BY_JOINTS,
  }),
  toolMmPerS: setting.number({
    label: 'Tool speed',
    help: 'Along the line.',
    unit: 'mm/s',
    initial: 250,
    min: 1,
    max: 3000,
    when: BY_LINE,
  }),
  toolMmPerS2: setting.number({
    label: 'Tool acceleration',
    help: 'Likewise.',
    unit: 'mm/s²',
    initial: 1200,
    min: 10,
    max: 15_000,
    when: BY_LINE,
  }),
};

/** Only numbers of our own making go into it, never the user's text. */
function moveLine(
  { way, jointDegPerS, jointDegPerS2, toolMmPerS, toolMmPerS2 }: SettingsOf<typeof settings>,
  target: string,
): string {
  const six = (way === 'joints' ? parseJoints : parsePose)(target).map((value) => value.toFixed(9));
  const [a, v] =
    way === 'line'
      ? [toolMmPerS2 / 1000, toolMmPerS / 1000]
      : [jointDegPerS2 * RAD_PER_DEG, jointDegPerS * RAD_PER_DEG];
  return `${way === 'line' ? 'movel' : 'movej'}(${way === 'joints' ? '' : 'p'}[${six.join(', ')}], a=${a.toFixed(6)}, v=${v.toFixed(6)})`;
}

/** A script of its own, which writes a number to a register once it is through. */
function* runLine(robot: Robot, runner: string, line: string, isStopped: () => boolean): Job {
  yield* robot.connected();
  const { connection, inputs, settings: wiring } = robot;
  const echo = (): number => {
    const { ints } = robot.requireRegisters(robot.requireReady(connection));
    robot.occupy(runner);
    return ints[FROM_ROBOT.int.move] ?? 0;
  };
  const number = nextNumber(echo());
  yield* inputs.claim(inputs.registerRecipe, echo);
  const lines = [
    watchdogLine(wiring),
    line,
    `write_output_integer_register(${wiring.firstInt + FROM_ROBOT.int.move}, ${number})`,
  ];
  const sent = new SentProgram(
    robot,
    `def taktline_move():\n${lines.map((each) => `  ${each}\n`).join('')}end\n`,
    () => 'The robot refuses the move',
  );
  try {
    for (let untilMs = Infinity; echo() !== number; yield) {
      sent.follow();
      if (sent.failure) throw sent.failure;
      if (sent.hasStopped) untilMs = Math.min(untilMs, robot.nowMs + AWAIT_LAST_WORD_MS);
      if (robot.nowMs > untilMs)
        throw robotError('programEnded', 'The move was stopped or replaced at the robot. Give it again.');
      if (!sent.hasStarted || !isStopped()) continue;
      yield* runLine(robot, runner, 'stopj(4.0)', () => false);
      throw robotError('stopped', 'The move was stopped. Give it again.');
    }
  } finally {
    sent.end();
  }
}

export const robotMove = defineBlock({
  type: 'takt-ur-move',
  title: 'robot move',
  icon: 'location-arrow',
  summary: 'Moves a robot to joint angles or to a pose, with no program on it.',
  details: [
    LIFE_CYCLE_HELP,
    'A target is six numbers. A pose is x, y and z in metres, then a rotation vector in radians. Joint angles are in radians, or in degrees if `deg` follows them.',
    'Each move is a script of its own, which replaces whatever program runs. It is refused while a function block of that robot is enabled. The arm stops if the link goes silent, and the move is never sent again.',
    ERROR_IDS_HELP,
  ],
  settings,
  device: robotDevice,
  takesJson: true,
  commands: { move: 'Moves to the payload: a list or a text of six numbers.' },
  inputs: () => ({
    execute: { ...executePin, initial: false },
    target: pin.text('Six numbers.', { initial: '' }),
    stop: pin.bool('Brakes the arm, and ends the move.', { initial: false, ifBad: 'stop' }),
  }),
  outputs: () => commandOutputs,
  state: () => ({ target: '', isStopped: false }),
  create(context) {
    const { id, settings: chosen, inputs, state } = context;
    const joined = joinRobot(context);
    const block = commandBlock(context, function* () {
      const target = state.target || inputs.target.value;
      [state.target, state.isStopped] = ['', inputs.stop.value];
      if (state.isStopped) throw robotError('stopped', 'Nothing was moved, because "stop" is on. Switch it off.');
      yield* runLine(
        joined.robot(),
        `the move node ${id}`,
        moveLine(chosen, target),
        () => (state.isStopped ||= inputs.stop.value),
      );
    });
    const command = (_topic: string, payload: unknown): void => {
      const target = parseText(payload);
      if (target === '') throw new InputError(`Got ${quote(target)}; give six numbers.`);
      moveLine(chosen, target);
      block.start();
      state.target = target;
    };
    return withLinkShown({ ...block, command }, joined);
  },
});
