import { defineBlock } from '../../core/block';
import { pin } from '../../core/pins';
import type { Vector } from '../../core/scene';
import { setting } from '../../core/settings';
import { box, lamp, post, rod } from '../../core/shapes';
import { FAULT_COMMAND, listFaults, NO_FAULT, twinModel, withFaults } from '../../core/twin';
import { distance } from '../../core/vectors';
import { benchModel, partSetting, placeSettings, type Piece } from './bench';

const RANGE_MM = 45;
/** Its post stands this far beyond the spot that it watches. */
const STANDS_OFF_MM = 130;
const FAULTS = ['dead', 'stuckOn'];

export const partSensor = defineBlock({
  type: 'takt-workpiece-sensor',
  title: 'workpiece sensor',
  icon: 'dot-circle-o',
  summary: 'Sees a workpiece that a simulated robot holds at one spot.',
  details: [
    `It sees a piece whose middle is within ${RANGE_MM} mm of that spot, and not the gripper. Faults: ${listFaults(FAULTS)}.`,
  ],
  settings: {
    part: partSetting('sensor'),
    xMm: { ...placeSettings.xMm, initial: 900 },
    yMm: placeSettings.yMm,
    zMm: setting.number({ label: 'Height', help: 'Of the spot.', unit: 'mm', initial: 250, min: 20, max: 2000 }),
  },
  simulated: true,
  commands: FAULT_COMMAND,
  label: ({ part }) => part,
  inputs: () => ({}),
  outputs: ({ part }) => ({ present: pin.bool('It sees one.', { signal: `${part}.present` }) }),
  state: () => ({ fault: NO_FAULT }),
  create({ settings: { part: name, xMm, yMm, zMm }, outputs: { present }, state, cell, signals }) {
    const { pieces } = cell.shared(benchModel);
    const spot: Vector = [xMm, yMm, zMm];
    const isSeen = (piece: Piece): boolean => distance(piece.state.at, spot) < RANGE_MM;
    const postMm = xMm + STANDS_OFF_MM;
    const shapes = [
      ...post(postMm, yMm, zMm - 18, 30),
      box([50, 32, 40], [postMm, yMm, zMm], 'paint'),
      lamp([postMm, yMm, zMm + 22], 18),
      rod('x', 5, STANDS_OFF_MM, [postMm - STANDS_OFF_MM / 2, yMm, zMm], 'glass', {
        colour: '#ff3b30',
        whenActive: true,
      }),
    ];
    const part = cell.shared(twinModel).addPart({
      name,
      faults: FAULTS,
      state,
      active: () => present.value,
      describe: () => ({ kind: 'sensor', body: { shapes }, labelAt: [postMm, yMm, zMm + 30], signals }),
    });
    return withFaults(part, {
      step(): void {
        present.value = state.fault === NO_FAULT ? pieces.some(isSeen) : state.fault === 'stuckOn';
      },
    });
  },
});
