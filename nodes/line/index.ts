import type { Family } from '../core/block';
import { belt } from './belt';
import { bin } from './bin';
import { carousel } from './carousel';
import { colourSensor } from './colour-sensor';
import { crane } from './crane';
import { cylinder } from './cylinder/cylinder';
import { heightProbe } from './height-probe';
import { magazine } from './magazine';
import { plantCounts } from './plant-counts';
import { metalSensor, presenceSensor } from './puck-sensors';
import { pulseSensor } from './pulse-sensor';
import { tool } from './tool';

const sensors = [presenceSensor, pulseSensor, colourSensor, metalSensor, heightProbe];

export const line: Family = {
  name: 'line plant',
  colour: '#c9c3dd',
  blocks: [magazine, belt, cylinder, ...sensors, tool, crane, carousel, bin, plantCounts],
};
