import type { Family } from '../core/block';
import { energyDevice } from './device/block';
import { energyMeter } from './meter/block';
import { pauseController } from './pause/block';
import { pausePlanner } from './planner/block';
import { wakeOnLan } from './wake-on-lan';

export const energy: Family = {
  name: 'energy',
  colour: '#bfe0a8',
  blocks: [energyDevice, energyMeter, pauseController, pausePlanner, wakeOnLan],
};
