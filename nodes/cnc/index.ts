import type { Family } from '../core/block';
import { drillHead } from './head/block';
import { inverter } from './head/inverter';
import { path } from './path/block';
import { mFunction } from './path/m-function';
import { parameter } from './path/parameter';
import { decoder } from './program/block';
import { table } from './plant/block';

export const cnc: Family = {
  name: 'CNC',
  colour: '#e6cf9c',
  blocks: [decoder, path, mFunction, parameter, drillHead, inverter],
};

export const cncPlant: Family = { name: 'CNC plant', colour: '#c9c3dd', blocks: [table] };
