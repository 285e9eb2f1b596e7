import type { Family } from '../core/block';
import { alarm } from './alarm';
import { alarmSummary } from './alarm-summary';
import { arithmetic } from './arithmetic';
import { compare } from './compare';
import { counter } from './counter';
import { dataTable } from './data-table';
import { deadline } from './deadline';
import { edge } from './edge';
import { gate } from './gate';
import { latch } from './latch';
import { operate } from './operate';
import { pid } from './pid';
import { queue } from './queue';
import { recorder } from './recorder';
import { scale } from './scale';
import { select } from './select';
import { sequence } from './sequence/block';
import { shiftRegister } from './shift-register';
import { signalIn } from './signal-in';
import { signalOut } from './signal-out';
import { timer } from './timer';

export const signals: Family = { name: 'signals', colour: '#c9e2b3', blocks: [signalIn, signalOut, operate] };

export const logic: Family = {
  name: 'logic',
  colour: '#a9cce8',
  blocks: [
    gate,
    timer,
    counter,
    edge,
    latch,
    compare,
    scale,
    arithmetic,
    select,
    queue,
    shiftRegister,
    dataTable,
    pid,
    sequence,
  ],
};

export const monitoring: Family = {
  name: 'monitoring',
  colour: '#f3cf9b',
  blocks: [deadline, alarm, alarmSummary, recorder],
};
