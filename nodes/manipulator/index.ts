import type { Family } from '../core/block';
import { anticollision } from './anticollision';
import { modeSelector } from './mode-selector';
import { motor } from './motor';
import { simulatedArm } from './plant/simulated-arm';
import { player } from './teach/player';
import { teachIn } from './teach/teach-in';

export const manipulator: Family = {
  name: 'teach-in',
  colour: '#b7dfc9',
  blocks: [modeSelector, anticollision, motor, teachIn, player],
};

export const manipulatorPlant: Family = { name: 'arm plant', colour: '#c9c3dd', blocks: [simulatedArm] };
