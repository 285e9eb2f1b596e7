import { defineBlock } from '../../core/block';
import type { Job } from '../../core/command';
import { fixed, operated, pin, signalled, wiredValue } from '../../core/pins';
import { prefixSetting, setting } from '../../core/settings';
import { Volatile } from '../../core/volatile';
import { commandSet, outcomePins, COMMAND_SET_HELP, whenIdle } from '../commands';
import { decoderSettings } from '../program/settings';
import type { Axis } from '../../motion/axis/axis';
import { motionError } from '../../motion/errors';
import { materialSetting, TOOL_LIMITS_HELP } from '../tool-limits';
import { DrillHead } from './head';
import { PARAMETER_PINS, readParameters, type Parameters } from './parameters';
import type { Spindle } from './spindle';

const heads = new Volatile<DrillHead>();

export const plateLeadSetting = setting.number({
  label: 'Plate lead',
  help: "How far the plate hangs below the tool's tip.",
  unit: 'mm',
  initial: 10,
  min: 1,
  max: 100,
});

export const drillHead = defineBlock({
  type: 'takt-cnc-drill-head',
  title: 'drill head',
  icon: 'dot-circle-o',
  summary: 'Drills or mills with a spindle on the Z axis, and finds the work with its pressure plate.',
  details: [
    'One hole: it finds the height of the work if that is not known, brings the spindle up to speed, lowers the plate fast and the tool slowly, clamps, drills, retracts and unclamps. It then goes to just above the work, or home.',
    `${TOOL_LIMITS_HELP} Its parameters count as they are when a command begins.`,
    'While it is busy only `stop` counts, which then ends with `aborted`. A stop forgets the height of the work.',
    COMMAND_SET_HELP,
  ],
  settings: {
    prefix: prefixSetting('head'),
    material: materialSetting,
    gaugeLengthMm: { ...decoderSettings.gaugeLengthMm, help: 'Z is the height of the tip of a tool this long.' },
    plateLeadMm: plateLeadSetting,
    searchRangeMm: setting.number({
      label: 'Search range',
      help: 'How far below home it looks for the work.',
      unit: 'mm',
      initial: 190,
      min: 1,
      max: 10_000,
    }),
    clampS: setting.number({
      label: 'Clamping time',
      help: 'To close, and to open.',
      unit: 's',
      initial: 0.1,
      min: 0,
      max: 10,
    }),
  },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    axis: pin.record<Axis>('axis', 'The Z axis.'),
    spindle: pin.record<Spindle>('spindle', 'From the inverter.'),
    ...operated(prefix, {
      drill: pin.bool('Drills one hole here.'),
      raise: pin.bool('Takes the tool out of the work.'),
      findHeight: pin.bool('Measures the height of the work, and rises again.'),
      lower: pin.bool('Lowers the plate to its switch, and stays there.'),
      stop: pin.bool('Ends the rotation, and returns home.'),
    }),
    ...signalled(prefix, { plateSwitch: pin.bool('The plate is pressed in.') }),
    ...PARAMETER_PINS,
  }),
  outputs: ({ prefix }) => ({
    ...signalled(prefix, outcomePins),
    ...fixed(prefix, {
      state: pin.text('`idle`, `searching`, `lowering`, `drilling`, `raising` or `stopping`.'),
      searching: pin.bool('It looks for the work.'),
      lowering: pin.bool('It comes down to the work.'),
      drilling: pin.bool('It drills, or retracts.'),
      stopping: pin.bool('It stops, and returns home.'),
      active: pin.bool('It is busy, or its plate is down.'),
      heightFound: pin.bool('It knows the height of the work.'),
      workHeight: pin.number('That height, on the scale of Z.', { unit: 'mm' }),
      clamp: pin.bool('Locks the plate on the work.'),
    }),
  }),
  state: () => ({ command: '' }),
  create(context) {
    const { settings, inputs, outputs, state } = context;
    const [axis, spindle] = [wiredValue(inputs.axis, 'axis'), wiredValue(inputs.spindle, 'inverter')];
    const parts = { axis, spindle, plateSwitch: inputs.plateSwitch, settings };
    const head = heads.of(state, () => new DrillHead(parts));
    head.parts = parts;

    const cycle = (work: (given: Parameters) => Job<unknown>): ReturnType<typeof whenIdle> =>
      whenIdle(function* () {
        if (inputs.simulation.value) return;
        const given = readParameters(inputs, settings.plateLeadMm);
        axis.requireHomed();
        if (axis.state !== 'standstill')
          throw motionError(
            'axis is busy',
            `${axis.name} is in the state ${axis.state}. Call the head from a synchronous M-function.`,
          );
        yield* work(given);
      });
    const commands = commandSet(context, {
      drill: cycle((given) => head.drill(given)),
      raise: cycle((given) => head.raise(given)),
      findHeight: cycle(function* (given) {
        yield* head.findHeight(given);
        yield* head.raise(given);
      }),
      lower: cycle((given) => head.findHeight(given)),
      stop: (isBusy) =>
        head.stop(
          inputs.simulation.value && !isBusy ? undefined : inputs.home.value,
          isBusy && state.command !== 'stop',
        ),
    });

    return {
      step(): void {
        commands.step();
        if (!outputs.busy.value) [head.activity, head.isClamped] = ['idle', false];
        const { activity, workHeight } = head;
        outputs.state.value = activity;
        outputs.searching.value = activity === 'searching';
        outputs.lowering.value = activity === 'lowering';
        outputs.drilling.value = activity === 'drilling';
        outputs.stopping.value = activity === 'stopping';
        outputs.active.value = outputs.busy.value || inputs.plateSwitch.value;
        outputs.heightFound.value = workHeight !== undefined;
        outputs.workHeight.value = workHeight ?? 0;
        outputs.clamp.value = head.isClamped;
      },
      status: () => commands.status(head.activity, outputs.busy.value),
    };
  },
});
