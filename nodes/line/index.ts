import type { Family } from '../core/block';
import { belt } from './plant/belt';
import { bin } from './plant/bin';
import { carousel } from './plant/carousel';
import { colourSensor } from './plant/colour-sensor';
import { crane } from './plant/crane';
import { cylinder } from './plant/cylinder/block';
import { heightProbe } from './plant/height-probe';
import { magazine } from './plant/magazine';
import { plantCounts } from './plant/plant-counts';
import { metalSensor, presenceSensor } from './plant/puck-sensors';
import { pulseSensor } from './plant/pulse-sensor';
import { tool } from './plant/tool';

const sensors = [presenceSensor, pulseSensor, colourSensor, metalSensor, heightProbe];

export const line: Family = {
  name: 'line plant',
  colour: '#c9c3dd',
  blocks: [magazine, belt, cylinder, ...sensors, tool, crane, carousel, bin, plantCounts],
};
