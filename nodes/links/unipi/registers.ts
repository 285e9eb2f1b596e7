// The Modbus map of one group, by local address. Through unit 0, each further group lies 100 higher.
import { inputCount, outputCount, type Group } from './models';

export const GROUP_STRIDE = 100;
export const CONFIG_START = 1000;

export const REGISTER = {
  inputs: 0,
  outputs: 1,
  rawAnalogOutput: 2,
  rawAnalogInput: 3,
  rawAnalogFeedback: 4,
  reference: 5,
  leds: 20,
  firmware: 1000,
  pointCounts: 1001,
  watchdogMs: 1008,
  storedReference: 1009,
  debounces: 1010,
  analogOutputMode: 1019,
  analogInputMode: 1024,
  /** Floats, low word first. */
  analogOutput: 3000,
  analogInput: 3002,
  analogFeedback: 3004,
} as const;

export const COIL = {
  outputs: 0,
  leds: 8,
  tripped: 1000,
  oneWire: 1001,
  reboot: 1002,
  store: 1003,
  last: 1006,
} as const;

export const WATCHDOG_ON = 1;
export const WATCHDOG_TRIPPED = 2;
export const DEBOUNCE_UNITS_PER_MS = 10;

/** The addresses that differ between the base board and the others. */
export interface Layout {
  watchdogStatus: number;
  /** Two registers each, low word first. */
  counters: number;
  ioEnd: number;
  /** Three bitmaps: enable, invert, toggle. */
  directSwitch: number;
  configEnd: number;
  inputCoils: number;
}

export function layoutOf(group: Group): Layout {
  const [inputs, outputs] = [inputCount(group), outputCount(group)];
  const directSwitch = REGISTER.debounces + inputs;
  const common = { directSwitch, inputCoils: outputs };
  return group.counts.AI
    ? { ...common, watchdogStatus: 6, counters: 8, ioEnd: 21, configEnd: 1032 }
    : { ...common, watchdogStatus: 2, counters: 3, ioEnd: 3 + 2 * inputs, configEnd: directSwitch + 3 };
}

/** What the register `pointCounts` holds. */
export function pointCountsOf(group: Group): number {
  return (inputCount(group) << 8) | outputCount(group);
}
