import { alarmBoard } from '../../core/alarm-board';
import { defineBlock, type BlockContext, type BlockStatus } from '../../core/block';
import { errorIdOf } from '../../core/command';
import { Level, risingEdge } from '../../core/edges';
import { InputError } from '../../core/errors';
import { clamp } from '../../core/maths';
import { fixed, operated, pin, signalled, type Pins } from '../../core/pins';
import { requireGoodParameters } from '../../core/quality';
import { setting } from '../../core/settings';
import { restValue } from '../../core/values';
import { Volatile } from '../../core/volatile';
import { slotAt } from '../../links/common/mapping';
import type { Echoes, Sample } from '../client/sample';
import { joinRobot, robotDevice } from '../device';
import { ERROR_IDS_HELP, ERRORS, robotError } from '../errors';
import { safetyStopOf } from '../protocol/modes';
import { followerStatus, isMoving, robotPrefixSetting, STATE_HELP, statePins, stateWriter } from '../state';
import { Caller, type Phase } from './caller';
import { offerCaller } from './callers';
import { dispatcherFor } from './dispatcher';
import { ALL_DATA, answerTo, latch, requireInt32 } from './user-data';
import { USUAL_FUNCTIONS } from './usual-functions';

const callers = new Volatile<Caller>();

const settings = {
  prefix: robotPrefixSetting,
  program: setting.choice({
    label: 'Program',
    help: 'How it gets onto the robot.',
    options: { send: 'enable sends it', pendant: 'it is started at the pendant' },
    initial: 'send',
  }),
  timeoutS: setting.number({
    label: 'Timeout',
    help: 'For a call. 0 for none.',
    unit: 's',
    initial: 120,
    min: 0,
    max: 86_400,
  }),
  functions: setting.code({
    label: 'Functions',
    help: 'URScript, with a branch for each function. Use `user_bool[n]`, `user_int[n]`, `user_real[n]`, `user_pose()`, `user_joints()`, `answer_int(n, value)` and its like, and `fail(code)`.',
    initial: USUAL_FUNCTIONS,
  }),
};

const USER_PINS: Pins = Object.fromEntries(ALL_DATA.map(({ name, type }) => [name, pin.value(type, 'User data.')]));

function programStateOf({ phase, failure, isActive, isCalling }: Caller): string {
  if (failure || !isActive) return failure ? 'Error' : 'Offline';
  const shown: Partial<Record<Phase, string>> = { paused: 'Paused', stopped: 'Stopped', restart: 'Started' };
  return shown[phase] ?? (isCalling ? 'Started' : 'Idle');
}

/** Returns what keeps the alarms up to date. A safety stop is worth one even while the block is disabled. */
function alarmKeeper({
  id,
  cell,
}: Pick<BlockContext, 'id' | 'cell'>): (errorId: number, sample: Sample | undefined) => void {
  const board = cell.shared(alarmBoard);
  const points = Object.entries(ERRORS).map(([name, { id: errorId, text, remedy }]) => ({
    name,
    errorId,
    point: board.add(`${id} ${errorId}`, { text, remedy, severity: 'fault' }),
  }));
  return (present, sample) => {
    const stop = sample && safetyStopOf(sample.safetyMode);
    for (const { name, errorId, point } of points) board.update(point, errorId === present || name === stop, false);
  };
}

export const functionBlock = defineBlock({
  type: 'takt-ur-block',
  title: 'robot function block',
  icon: 'cogs',
  summary: 'Calls numbered functions on a robot, as a PLC calls a function block.',
  details: [
    '`enable` starts the program on the robot. `execute` latches `functionId` and the user data, and runs that function once; with function 0 it is ignored. `executeDone` stays on while `execute` does, and otherwise for one scan.',
    '`start` goes on after a pause, and returns to waiting after a stop. An error ends the program, drops `enable`, raises an alarm and waits for `errorReset`. `enable` off stops the robot and resets all but the speed. Nothing moves again by itself.',
    'User data are the signals `PREFIX.user.bool0` to `bool31`, `int0` to `int15` and `real0` to `real15`. The answer comes back in `PREFIX.answer.` with the same names.',
    ERROR_IDS_HELP,
    STATE_HELP,
  ],
  settings,
  panel: 'robotProgram',
  device: robotDevice,
  check({ functions }): void {
    if (!/^\s*def\s+run_function\s*\(/m.test(functions))
      throw new InputError('Functions: "def run_function(id):" is missing. Put the branches into that.');
  },
  inputs: ({ prefix }) => ({
    ...operated(prefix, {
      enable: pin.bool('Runs the program on the robot.'),
      execute: pin.bool('A rising edge calls the function.'),
      functionId: pin.number('Its number.'),
      start: pin.bool('A rising edge ends a pause or a stop.'),
      pause: pin.bool('Halts the function where it is.', { ifBad: 'stop' }),
      stop: pin.bool('Brakes the arm, and ends the function.', { ifBad: 'stop' }),
      errorReset: pin.bool('A rising edge clears the error.'),
    }),
    speed: pin.number("The robot's speed slider, from 0 to 100.", { unit: '%', initial: 100 }),
    ...signalled(`${prefix}.user`, USER_PINS, { fixed: true, operates: true }),
  }),
  outputs: ({ prefix }) => ({
    ...signalled(prefix, {
      active: pin.bool('Its program runs, and takes commands.'),
      executeDone: pin.bool('The function has ended well.'),
      inMotion: pin.bool('A joint moves.'),
      stopped: pin.bool('It waits for `start` after a stop.'),
      error: pin.bool('It waits for `errorReset`.'),
      errorId: pin.number('Why.'),
      programState: pin.text('Offline, Idle, Started, Paused, Stopped or Error.'),
      state: pin.text('Its state. The one before is the signal `previousState`.'),
      message: pin.text('The cause and remedy of the error, or why `execute` was ignored.'),
    }),
    ...fixed(prefix, {
      previousState: pin.text('The state before.'),
      connected: pin.bool("The robot's state is coming in."),
    }),
    ...fixed(`${prefix}.answer`, USER_PINS),
    ...statePins(prefix),
  }),
  state: () => ({ isSpent: false, refusal: '' }),
  create(context) {
    const { settings: chosen, inputs, outputs, state, sources } = context;
    const joined = joinRobot(context);
    const setup = {
      dispatcher: dispatcherFor(chosen.functions, joined.settings),
      sendsProgram: chosen.program === 'send',
      timeoutS: chosen.timeoutS,
    };
    const caller = Object.assign(
      callers.of(state, () => new Caller(setup)),
      { setup },
    );
    offerCaller(context, caller);
    const enable = new Level(context, 'enable');
    const [asksExecute, asksStart, asksReset] = [
      risingEdge(context, 'execute'),
      risingEdge(context, 'start'),
      risingEdge(context, 'errorReset'),
    ];
    const user = ALL_DATA.map((datum) => ({
      datum,
      slot: slotAt(inputs, datum.name),
      answer: slotAt(outputs, datum.name),
    }));
    const [showState, keepAlarms] = [stateWriter(outputs), alarmKeeper(context)];
    const isConstant = (name: string): boolean => sources[name]?.from === 'constant';

    let shownAnswer: Echoes | undefined | null = null;

    function execute(): void {
      const functionId = inputs.functionId.value;
      if (functionId === 0 || !caller.isActive)
        return void (state.refusal = functionId === 0 ? '' : 'Execute was ignored. Enable the function block first.');
      try {
        requireGoodParameters(inputs);
        if (requireInt32('The function', functionId) < 0) throw robotError('unknownFunction');
        state.refusal = caller.begin({ functionId, data: latch(user), isOwn: true }) ?? '';
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        state.refusal = `Execute was ignored. ${error.message}`;
      }
    }

    function resetInputs(): void {
      state.refusal = '';
      if (!isConstant('functionId')) context.writeBack('functionId', 0);
      for (const { datum } of user) context.writeBack(datum.name, restValue(datum.type));
    }

    return {
      step(): void {
        const robot = joined.robot();
        const wasEnabled = caller.phase !== 'disabled' && !caller.failure;
        if (asksReset()) caller.resetError(robot);
        if (enable.asks(false) || (wasEnabled && !enable.isOn)) caller.disable();
        // A wire cannot be dropped, so after an error it has to go off and on again.
        state.isSpent = enable.isOn && !isConstant('enable') && (state.isSpent || caller.failure !== undefined);
        if (asksExecute()) execute();
        const speed = clamp(inputs.speed.value, 0, 100) / 100;
        caller.step(robot, {
          pause: inputs.pause.value,
          stop: inputs.stop.value,
          start: asksStart(),
          isExecuteHeld: inputs.execute.value,
          speed,
        });
        if (enable.isOn && !state.isSpent) caller.enable();
        const { phase, failure } = caller;
        enable.show(enable.isOn && (!failure || isConstant('enable')));
        if (wasEnabled && (phase === 'disabled' || failure)) resetInputs();

        outputs.active.value = caller.isActive;
        outputs.executeDone.value = phase === 'done' && caller.call?.isOwn === true;
        outputs.inMotion.value = isMoving(robot.sample);
        outputs.stopped.value = phase === 'stopped';
        outputs.error.value = failure !== undefined;
        outputs.errorId.value = failure ? errorIdOf(failure) : 0;
        outputs.programState.value = programStateOf(caller);
        outputs.state.value = phase;
        outputs.previousState.value = caller.previous;
        outputs.message.value = failure?.message ?? state.refusal;
        if (caller.answer !== shownAnswer)
          for (const { datum, answer } of user) answer.value = answerTo(datum, caller.answer);
        shownAnswer = caller.answer;
        showState(robot.sample);
        keepAlarms(outputs.errorId.value, robot.sample);
      },
      isRemote: () => joined.link.isRemote(),
      status(): BlockStatus {
        const { failure, phase } = caller;
        if (failure) return { text: failure.summary, tone: 'fault', detail: failure.message };
        return followerStatus(joined, () => ({
          text: phase,
          tone: phase === 'disabled' ? 'off' : phase === 'paused' || phase === 'stopped' ? 'warning' : 'on',
        }));
      },
    };
  },
});
