import { endpointName } from '../../core/addresses';
import { defineBlock, type BlockStatus } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import type { LinkKind } from '../../core/link';
import { mapRows, onceOnly } from '../../core/lists';
import { pin, type Pins } from '../../core/pins';
import { setting, type SettingsOf } from '../../core/settings';
import type { Slot, Value } from '../../core/values';
import { pinName, slotAt, valuePin, type Mapping } from '../common/mapping';
import { listenSetting, optionalSignalColumn, portSetting } from '../common/settings';
import type { TcpAddress } from '../modbus/client';
import type { Responder } from '../modbus/protocol';
import type { BoardState } from './board';
import { modelSetting, pointColumn, SIMULATOR_PORT } from './device';
import { isAnalog, isOutput, parsePoint, requirePoint, type Point } from './models';
import { MAX_POINT_ROWS } from './rows';
import { SimulatedUnipi } from './simulated-unipi';

export const simulatorLink: LinkKind<TcpAddress, Responder> = { name: 'modbus simulator' };

const POWER_UP_MS = 50;

const settings = {
  model: modelSetting,
  host: listenSetting,
  port: portSetting(SIMULATOR_PORT, "Enter the same in the Unipi's dialog."),
  points: setting.table({
    label: 'Terminals',
    help: 'What is connected to it: sensors to its inputs, and actuators to its outputs.',
    maxRows: MAX_POINT_ROWS,
    columns: { point: pointColumn(() => true, 'DI 1.1'), signal: optionalSignalColumn },
    initial: [],
  }),
};

function terminals({ points }: SettingsOf<typeof settings>, outputs: boolean): Mapping<Point>[] {
  return points.flatMap(({ point: label, signal }) => {
    const at = parsePoint(label);
    return isOutput(at) === outputs ? { at, label, signal, type: isAnalog(at) ? 'number' : 'bool' } : [];
  });
}

function pinsOf(mappings: readonly Mapping[], help: string): Pins {
  return Object.fromEntries(mappings.map((mapping) => [pinName(mapping), valuePin(mapping, help)]));
}

export const unipiSimulator = defineBlock({
  type: 'takt-unipi-sim',
  title: 'simulated Unipi',
  icon: 'hdd-o',
  summary:
    "Stands in for a Unipi: it serves the real register map over Modbus TCP, with a plant's signals on its terminals.",
  details: [
    'Put it beside a simulated plant, and point a Unipi config node at its port. Going to the real machine then means changing that one node. A row without a signal is a pin or an output to wire.',
    'It has debounce, counters, DirectSwitch, the stored defaults and the master watchdog. Like the real one it has no login.',
    'Unipi nodes of the same cell reach it in memory, and so do those of any cell under `taktline check`.',
  ],
  settings,
  simulated: true,
  serves: ({ port }) => endpointName('modbus', port),
  label: ({ model }) => `simulated ${model}`,
  check({ model, points }): void {
    const once = onceOnly();
    mapRows('Terminals', points, ({ point, signal }) => {
      requirePoint(model, parsePoint(point));
      once(point);
      if (signal !== '' && isOutput(parsePoint(point))) once(`signal "${signal}"`);
    });
  },
  inputs: (chosen) => pinsOf(terminals(chosen, false), 'What the sensor gives.'),
  outputs: (chosen) => ({
    ...pinsOf(terminals(chosen, true), 'What the actuator gets.'),
    tripped: pin.bool('Its watchdog has tripped, and has not been switched on again.'),
  }),
  state: () => ({ boards: [] as BoardState[], isPowered: false }),
  create({ id, settings: chosen, inputs, outputs, state, clock, cell }) {
    const device = new SimulatedUnipi(chosen.model, state.boards);
    const link = cell.link(simulatorLink, id, { host: chosen.host, port: chosen.port }, device);
    const sensors = terminals(chosen, false).map((row) => ({ point: row.at, slot: slotAt(inputs, pinName(row)) }));
    const actuators = terminals(chosen, true).map((row) => ({
      point: row.at,
      slot: slotAt<Slot>(outputs, pinName(row)),
    }));
    return {
      step(): void {
        for (const { point, slot } of sensors) if (slot.good) device.setInput(point, slot.value as Value);
        // A contact that is closed when the Unipi starts has never bounced.
        device.advance(state.isPowered ? clock.periodUs / US_PER_MS : POWER_UP_MS);
        state.isPowered = true;
        for (const { point, slot } of actuators) slot.value = device.output(point);
        outputs.tripped.value = device.hasTripped;
      },
      status(): BlockStatus {
        const status = link.status();
        return device.hasTripped && status.tone !== 'fault'
          ? { text: 'watchdog has tripped', tone: 'warning' }
          : status;
      },
    };
  },
});
