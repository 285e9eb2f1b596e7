import { defineBlock, type BlockStatus } from '../../core/block';
import { risingEdge } from '../../core/edges';
import { InputError, quote, within } from '../../core/errors';
import { requireRows, wordsOf } from '../../core/lists';
import { operated, pin, signalled } from '../../core/pins';
import { prefixSetting, setting, type SettingsOf } from '../../core/settings';
import { parseName } from '../../core/values';
import { freshMachine, Machine, machinePin } from './machine';
import { MAX_GUARDED_MOTORS, parsePoses, posesSetting } from './pose-list';
import { HOME_POSE, PoseTable } from './pose-table';
import { isColumnName } from '../teach/steps';

const MAX_OTHER_MOTORS = 10;

const settings = {
  prefix: prefixSetting('arm'),
  rules: setting.table({
    label: 'Motors',
    help: "Those that can collide. The first is a pose's highest bit.",
    maxRows: MAX_GUARDED_MOTORS,
    columns: {
      motor: setting.name({ label: 'Motor', help: 'Such as `A`.', weight: 1 }),
      forbiddenFrom: posesSetting({ label: 'Forbidden from', help: 'Poses, such as `2, 3, 10 to 14`.', weight: 4 }),
    },
    initial: [
      { motor: 'A', forbiddenFrom: '' },
      { motor: 'B', forbiddenFrom: '' },
    ],
  }),
  others: setting.text({ label: 'Other motors', help: 'Those that cannot collide, such as `E, F1, F2`.' }),
  forbiddenPoses: posesSetting({ label: 'Forbidden poses', help: 'No allowed move may lead into one.' }),
};

export type AnticollisionSettings = SettingsOf<typeof settings>;

function checkNames({ rules, others }: AnticollisionSettings): void {
  requireRows('Motors', rules);
  if (wordsOf(others).length > MAX_OTHER_MOTORS) throw new InputError(`Other motors: keep to ${MAX_OTHER_MOTORS}.`);
  const names = [...rules.map(({ motor }) => motor), ...within('Other motors', () => wordsOf(others).map(parseName))];
  const taken = new Set<string>();
  for (const name of names) {
    if (name.includes('.')) throw new InputError(`Motor ${quote(name)}: give only the part after the last dot.`);
    if (taken.has(name.toLowerCase()) || isColumnName(name))
      throw new InputError(`The name ${quote(name)} is taken. Give that motor another.`);
    taken.add(name.toLowerCase());
  }
}

export const anticollision = defineBlock({
  type: 'takt-anticollision',
  title: 'anticollision',
  icon: 'shield',
  summary: 'Keeps the two-position motors of a machine from colliding, and finds the shortest safe way to a pose.',
  details: [
    'Wire `machine` to each two-position motor, and to a teach-in node. A pose is the number that the ends of the guarded motors spell in binary; with A to D it is 8A + 4B + 2C + D. Home is pose 0 with the other motors at 0.',
    'A guarded motor does not start from a pose that the table forbids, in either direction, nor while another is away from its commanded end or has both sensors on. A refused move is no error: `message` says why.',
    'The grid checks the table as you edit it, by trying every move from every pose. A table that leads into a forbidden pose does not deploy. Adding, moving or deleting a motor renumbers the poses for you.',
    '`bypass` lifts these interlocks for moves by hand. Going home, going to a pose and playback always keep to the table.',
  ],
  settings,
  panel: 'poseGrid',
  check(chosen): void {
    checkNames(chosen);
    const table = new PoseTable(chosen.rules);
    const forbidden = within('Forbidden poses', () => parsePoses(chosen.forbiddenPoses, table.poses.length));
    if (forbidden.includes(HOME_POSE)) throw new InputError('Forbidden poses: pose 0 is home. Take it off the list.');
    const [breach] = table.survey(forbidden).breaches;
    if (!breach) return;
    const { motor, from, to } = breach;
    throw new InputError(
      `${motor} can move from pose ${from} into the forbidden pose ${to}. Forbid ${motor} from pose ${from}.`,
      'table is unsafe',
    );
  },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    enable: pin.bool('Nothing starts while it is false.', { initial: true }),
    manual: pin.bool('Allows moves by hand, going home and going to a pose.', { initial: true }),
    bypass: pin.bool('Lifts the interlocks for moves by hand.', { initial: false }),
    halt: pin.bool('Calls off the way to a pose, and a single step.', { initial: false, ifBad: 'stop' }),
    ...operated(prefix, {
      home: pin.bool('A rising edge goes home.'),
      pose: pin.number('For `goToPose`.', { signal: 'goalPose' }),
      goToPose: pin.bool('A rising edge goes there.'),
      motor: pin.number('For `to0` and `to1`: counted from 1, the guarded ones first.'),
      to0: pin.bool('A rising edge moves that motor to 0.'),
      to1: pin.bool('A rising edge moves it to 1.'),
    }),
  }),
  outputs: ({ prefix }) => ({
    machine: machinePin('For its motors, and for a teach-in node.'),
    ...signalled(prefix, {
      pose: pin.number('The pose in which it last rested.'),
      busy: pin.bool('It moves, or is on its way to a pose.'),
      fault: pin.bool('A motor has an error, no valid signals or no node.'),
      message: pin.text('Why the last command was refused or broken off.'),
    }),
  }),
  state: freshMachine,
  create(context) {
    const { settings: chosen, inputs, outputs, state, clock } = context;
    const machine = new Machine(new PoseTable(chosen.rules), wordsOf(chosen.others), state, inputs, clock);
    // A goal means something only for the motors that it was set for.
    if (outputs.machine.value && outputs.machine.value.names.join() !== machine.names.join()) machine.halt();
    outputs.machine.value = machine;
    const [asksHome, asksPose] = [risingEdge(context, 'home'), risingEdge(context, 'goToPose')];
    const [asks0, asks1] = [risingEdge(context, 'to0'), risingEdge(context, 'to1')];
    return {
      step(): void {
        if (inputs.halt.value) machine.halt();
        if (asksHome()) machine.goHome();
        if (asksPose() && inputs.pose.good) machine.goToPose(inputs.pose.value);
        const to1 = asks1();
        if (asks0() !== to1) machine.moveByNumber(inputs.motor.value, to1);
        machine.step();

        const isAtRest = machine.unrest === '';
        if (isAtRest) outputs.pose.value = machine.pose;
        outputs.busy.value = !isAtRest || machine.isBusy;
        outputs.fault.value = machine.fault !== '';
        outputs.message.value = state.message;
      },
      status(): BlockStatus {
        if (machine.fault !== '') return { text: machine.fault, tone: 'fault' };
        if (inputs.bypass.value) return { text: `bypassed, pose ${outputs.pose.value}`, tone: 'warning' };
        return outputs.busy.value
          ? { text: 'moving', tone: 'on' }
          : { text: `pose ${outputs.pose.value}`, tone: 'off' };
      },
    };
  },
});
