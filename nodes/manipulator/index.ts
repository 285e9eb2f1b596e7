import type { Family } from '../core/block';
import { anticollision } from './anticollision/block';
import { modeSelector } from './mode-selector';
import { motor } from './motor/block';
import { simulatedArm } from './plant/block';
import { player } from './teach/player';
import { teachIn } from './teach/block';

export const manipulator: Family = {
  name: 'teach-in',
  colour: '#b7dfc9',
  blocks: [modeSelector, anticollision, motor, teachIn, player],
};

export const manipulatorPlant: Family = { name: 'arm plant', colour: '#c9c3dd', blocks: [simulatedArm] };
