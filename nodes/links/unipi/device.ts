// The config node, and what the blocks that belong to it have in common.
import { loopbackEndpoint } from '../../core/addresses';
import type {
  BlockContext,
  CellServices,
  Model as SharedModel,
  ModelDefinition,
  DeviceDescription,
} from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { InputError } from '../../core/errors';
import type { LinkKind, LinkView } from '../../core/link';
import { setting, type Field, type Settings, type SettingsOf } from '../../core/settings';
import { parseText, type Value } from '../../core/values';
import type { Points } from '../common/exchange';
import type { OutputPoint } from '../common/points';
import { hostSetting, LOOPBACK, pollSetting, portSetting, timeoutSetting } from '../common/settings';
import { hasPoint, isAnalog, labelOf, parsePoint, pointsOf, requirePoint, type Model, type Point } from './models';

export const SIMULATOR_PORT = 5022;
/** Further simulators take the ports up to this one. */
export const LAST_SIMULATOR_PORT = 5029;
const MIN_WATCHDOG_MS = 100;
/** The watchdog must leave room for a late or lost read. */
const MIN_READS_PER_WATCHDOG = 3;

export const modelSetting = setting.choice({
  label: 'Model',
  help: 'As printed on it.',
  options: { S103: 'Neuron S103', M103: 'Neuron M103', M203: 'Neuron M203', M205: 'Axon M205', L203: 'Neuron L203' },
  initial: 'M203',
});

const settings = {
  model: modelSetting,
  transport: setting.choice({
    label: 'Transport',
    help: 'Unipi recommends Modbus TCP. Over EVOK, the watchdog does not notice when Node-RED fails.',
    options: { modbus: 'Modbus TCP', evok: 'EVOK 2 or 3', sysfs: 'SysFS, on the Unipi itself' },
    initial: 'modbus',
  }),
  host: hostSetting({
    label: 'Host',
    help: 'As shipped, a Unipi answers only on its own 127.0.0.1.',
    when: { transport: ['modbus', 'evok'] },
  }),
  port: portSetting(502, `502 for a real one, ${SIMULATOR_PORT} for the simulated one.`, { transport: ['modbus'] }),
  evokPort: portSetting(8080, "EVOK's own is 8080.", { transport: ['evok'] }),
  folder: setting.text({
    label: 'Folder',
    help: 'Empty finds `/run/unipi-plc/by-sys` or `/run/unipi`.',
    when: { transport: ['sysfs'] },
  }),
  pollMs: pollSetting(10, { transport: ['modbus', 'sysfs'] }),
  timeoutMs: timeoutSetting,
  watchdogMs: setting.number({
    label: 'Watchdog',
    help: 'Unread for this long, the Unipi goes to its stored defaults. 0 leaves its watchdog as it is.',
    unit: 'ms',
    initial: 2500,
    min: 0,
    max: 65_535,
    integer: true,
  }),
};

export type UnipiSettings = SettingsOf<typeof settings>;

function checkWatchdog({ transport, watchdogMs }: UnipiSettings, readIntervalMs: number, interval: string): void {
  const leastMs = Math.max(MIN_WATCHDOG_MS, MIN_READS_PER_WATCHDOG * readIntervalMs);
  if (transport !== 'evok' && watchdogMs > 0 && watchdogMs < leastMs)
    throw new InputError(
      `Watchdog: ${watchdogMs} ms would trip between reads; give at least ${leastMs} ms, or shorten the ${interval}.`,
      'watchdog too short',
    );
}

export const unipi: DeviceDescription<typeof settings> = {
  type: 'takt-unipi',
  title: 'Unipi',
  icon: 'hdd-o',
  summary: 'A Unipi Neuron or Axon, which Unipi input and output nodes of one cell share.',
  details: [
    'It switches on the master watchdog of every group, and feeds it. Over Modbus TCP it also checks the model before it writes anything. If Node-RED dies or the cable is pulled, the outputs then take the defaults that are stored in the Unipi, which need not be off. An orderly stop writes the stop states and switches the watchdog off, so that they last.',
    'Any other program that reads the Unipi feeds the watchdog too. With EVOK running, it trips only when EVOK fails.',
    'It has been tried against a simulator and stand-ins only, never on hardware.',
  ],
  settings,
  label: ({ model, transport, host }) => `${model} ${transport === 'sysfs' ? 'by SysFS' : `at ${host}`}`,
  reaches: ({ transport, host, port }) => (transport === 'modbus' ? loopbackEndpoint('modbus', host, port) : undefined),
  simulator: {
    type: 'takt-unipi-sim',
    addressOf: ({ port }) => ({ transport: 'modbus', host: LOOPBACK, port: port as number }),
  },
  check: (chosen) => checkWatchdog(chosen, chosen.pollMs, 'poll'),
};

/** Something of a point that can be read or written, or of a whole group. */
export type Aspect =
  | (Point & { property: 'value' | 'count' | 'debounce' | 'current' })
  | { property: 'pointCounts' | 'watchdogMs' | 'watchdogOn' | 'watchdogTripped'; group: number };

export type UnipiAddress =
  | { transport: 'modbus' | 'evok'; model: Model; host: string; port: number }
  | { transport: 'sysfs'; model: Model; folder: string };

export interface UnipiPart extends Points<Aspect> {
  device: UnipiSettings;
  /** Debounce times and analog modes. */
  setup: readonly OutputPoint<Aspect>[];
}

export const unipiLink: LinkKind<UnipiAddress, UnipiPart> = { name: 'unipi' };

export function pointColumn(offers: (point: Point) => boolean, initial: string): Field<string> {
  const labels = pointsOf('L203').filter(offers).map(labelOf);
  return {
    kind: 'choice',
    label: 'Point',
    help: 'Its printed label.',
    initial,
    weight: 2.2,
    options: Object.fromEntries(labels.map((label) => [label, label])),
    deviceHas: (label, device) => hasPoint(device.model as Model, parsePoint(label)),
    parse(raw): string {
      const point = parsePoint(parseText(raw));
      if (!offers(point)) throw new InputError(`${labelOf(point)} is an input; choose a DO, RO, AO or LED.`);
      return labelOf(point);
    },
  };
}

/** Throws if the device lacks the point, or its transport cannot use it in that way. */
export function requireOnDevice(device: Settings, point: Point, isCurrent: boolean): void {
  const { model, transport } = device as UnipiSettings;
  requirePoint(model, point);
  if (transport === 'sysfs' && isAnalog(point) && isCurrent)
    throw new InputError('SysFS offers volts only; use Modbus TCP or EVOK for milliamperes.');
}

/** An output that holds one of the device's settings. */
export function constantOutput(at: Aspect, label: string, value: Value): OutputPoint<Aspect> {
  return { at, label, key: label, wanted: () => value, stopValue: undefined };
}

/** What the blocks of a cell have asked of its Unipis, so that no two of them disagree. */
const claims: ModelDefinition<SharedModel & { wishes: Map<string, unknown> }> = {
  name: 'unipi claims',
  state: () => ({}),
  create: () => ({ wishes: new Map() }),
};

function claim(cell: CellServices, deviceId: string, label: string, wish: unknown, trouble: string): void {
  const { wishes } = cell.shared(claims);
  const key = `${deviceId} ${label}`;
  if (wishes.has(key) && wishes.get(key) !== wish) throw new InputError(`${label} ${trouble}`, `${label}: conflict`);
  wishes.set(key, wish);
}

/** Adds a block's points to the one link of its Unipi. */
export function joinUnipi(
  { id, device, cell, clock }: Pick<BlockContext, 'id' | 'device' | 'cell' | 'clock'>,
  part: Omit<UnipiPart, 'device'>,
): LinkView {
  if (!device) throw new Error('a Unipi block has no device');
  const chosen = device.settings as UnipiSettings;
  checkWatchdog(chosen, clock.periodUs / US_PER_MS, "cell's scan period");
  for (const { label } of part.outputs)
    claim(cell, device.id, label, id, 'is also written by another node. Delete one of the two rows.');
  for (const setup of part.setup)
    claim(cell, device.id, setup.label, setup.wanted(), 'is set differently in another row. Make them agree.');
  const { transport, model, host, port, evokPort, folder } = chosen;
  const address =
    transport === 'sysfs'
      ? { transport, model, folder }
      : { transport, model, host, port: transport === 'evok' ? evokPort : port };
  return cell.link(unipiLink, device.id, address, { ...part, device: chosen });
}
