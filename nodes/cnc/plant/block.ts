import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { fixed, pin, signalled, wiredValue, type Pin } from '../../core/pins';
import { twinModel, type TwinPart } from '../../core/twin';
import { Volatile } from '../../core/volatile';
import { requireOwnDrives, shaftPin, showAs, type Shaft } from '../../motion/plant/drive/shaft';
import { AXES } from '../geometry';
import { INVERTER_WIRES } from '../head/inverter';
import { cncModel } from '../views';
import { CHANNELS, looksOf, sheetTopOf } from './looks';
import { FAULTS, freshTable, Mechanics } from './mechanics';
import { tableSettings } from './settings';
import { Sheet } from './sheet';

const sheets = new Volatile<Sheet>();

const ofLastHole = (what: string): Pin<number> => pin.number(`${what} of the last hole.`, { unit: 'mm' });

export const table = defineBlock({
  type: 'takt-cnc-table',
  title: 'CNC table',
  icon: 'th',
  summary: 'A simulated gantry table with a cutting head, a spindle with its pressure plate, and a sheet to work on.',
  details: [
    'Wire its servo drives to it. Holes and cuts come from where the drives really are. A restart of Node-RED puts a new sheet on it.',
    'It crashes, and stops its drives, if a tool that does not turn is driven into the work, or a clamped plate is dragged over it.',
    `Faults of \`PREFIX.sheet\`: ${FAULTS.sheet.map((name) => `\`${name}\``).join(', ')}. Of \`PREFIX.spindle\`: ${FAULTS.spindle.map((name) => `\`${name}\``).join(', ')}.`,
  ],
  settings: tableSettings,
  simulated: true,
  inputs: ({ prefix }) => ({
    driveX: shaftPin('The drive of X.'),
    driveY: shaftPin('The drive of Y.'),
    driveZ: shaftPin('The drive of Z.'),
    driveA: shaftPin('The drive of A, if there is one.', { spare: true }),
    ...signalled('spindle.drive', INVERTER_WIRES.commands),
    clamp: pin.bool('Locks the plate on the work.', { signal: 'head.clamp' }),
    usesCutter: pin.bool('Lowers the cutting head, and raises the spindle.', { signal: 'cutter.down', operates: true }),
    cut: pin.bool('The cutting head cuts.', { signal: 'cutter.on', operates: true }),
    changeTool: pin.bool('Puts the next tool in, while it is on.', { signal: `${prefix}.changeTool`, operates: true }),
    toolDiameter: pin.number('Of that tool.', { signal: 'cnc.toolDiameter', unit: 'mm' }),
    toolLength: pin.number('Likewise.', { signal: 'cnc.toolLength', unit: 'mm' }),
    newSheet: pin.bool('A rising edge replaces the sheet.', { signal: `${prefix}.newSheet`, operates: true }),
  }),
  outputs: ({ prefix }) => ({
    ...signalled('spindle.drive', INVERTER_WIRES.feedback),
    plateSwitch: pin.bool('The plate is pressed in.', { signal: 'head.plateSwitch' }),
    toolChanged: pin.bool('The tool is in, and `changeTool` still on.', { signal: `${prefix}.toolChanged` }),
    ...fixed(prefix, {
      holes: pin.number('How many the sheet has.'),
      holeX: ofLastHole('X'),
      holeY: ofLastHole('Y'),
      holeDepth: ofLastHole('The depth'),
      holeDiameter: ofLastHole('The diameter'),
      cutLength: pin.number('Of all cuts in the sheet.', { unit: 'mm' }),
      crashes: pin.number('How often it has crashed.'),
    }),
  }),
  state: freshTable,
  create(context) {
    const { settings, inputs, outputs, state, clock, cell, signals } = context;
    const shaftAt = (slot: typeof inputs.driveX): Shaft => wiredValue(slot, 'drives');
    const [x, y, z] = [shaftAt(inputs.driveX), shaftAt(inputs.driveY), shaftAt(inputs.driveZ)];
    const shafts = { x, y, z, a: 'driveA' in inputs ? shaftAt(inputs.driveA) : undefined };
    requireOwnDrives(Object.values(shafts));
    const sheet = sheets.of(state, () => new Sheet(0));
    sheet.sceneZ = sheetTopOf(settings);
    const mechanics = new Mechanics(settings, state, sheet, { x: x.servo, y: y.servo, z: z.servo, a: shafts.a?.servo });
    const { valves } = mechanics;
    const looks = looksOf(settings);
    const channels = (): number[] => {
      const values = mechanics.channels();
      return CHANNELS.map((name) => values[name]);
    };

    for (const axis of AXES) {
      const shaft = shafts[axis];
      if (shaft) showAs(shaft, looks[axis], channels);
    }
    const twin = cell.shared(twinModel);
    const addPart = (name: keyof typeof looks, more?: Partial<TwinPart>): TwinPart =>
      twin.addPart({
        name: `${settings.prefix}.${name}`,
        describe: () => ({ ...looks[name], signals }),
        channels,
        ...more,
      });
    addPart('bed');
    addPart('sheet', { faults: FAULTS.sheet, state: state.sheet });
    addPart('spindle', { faults: FAULTS.spindle, state: state.spindle, active: () => state.rpm !== 0 });
    addPart('cutter', { active: () => valves.usesCutter && valves.isCutting });
    twin.addItems({ incidents: () => (state.incident === '' ? [] : [state.incident]) });
    twin.marks = sheet;
    cell.shared(cncModel).sheets.set(settings.prefix, sheet);
    const asksNewSheet = risingEdge(context, 'newSheet');

    return {
      step(): void {
        const periodS = toSeconds(clock.periodUs);
        valves.usesCutter = inputs.usesCutter.value;
        valves.isCutting = inputs.cut.value;
        valves.isClamped = inputs.clamp.value;
        valves.setRpm = inputs.run.value ? inputs.setRpm.value : 0;
        if (asksNewSheet()) sheet.replace();
        state.changingS = inputs.changeTool.value ? state.changingS + periodS : 0;
        outputs.toolChanged.value = inputs.changeTool.value && state.changingS >= settings.changeS;
        if (outputs.toolChanged.value || state.tool.lengthMm === 0)
          state.tool = { diameterMm: inputs.toolDiameter.value, lengthMm: inputs.toolLength.value };
        mechanics.advance(periodS);

        outputs.healthy.value = state.spindle.fault !== 'inverterFault';
        outputs.actualRpm.value = state.rpm;
        outputs.plateSwitch.value = mechanics.isSwitchPressed;
        outputs.holes.value = sheet.holes.length;
        outputs.holeX.value = sheet.lastHole?.x ?? 0;
        outputs.holeY.value = sheet.lastHole?.y ?? 0;
        outputs.holeDepth.value = sheet.lastHole?.depth ?? 0;
        outputs.holeDiameter.value = sheet.lastHole?.diameter ?? 0;
        outputs.cutLength.value = sheet.cutMm;
        outputs.crashes.value = state.crashes;
      },
      status: (): BlockStatus =>
        state.incident === ''
          ? { text: `${sheet.holes.length} holes`, tone: 'off' }
          : { text: 'crashed', tone: 'fault' },
    };
  },
});
