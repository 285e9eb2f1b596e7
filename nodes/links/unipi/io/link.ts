import { isLoopback } from '../../../core/addresses';
import { defineDriver, type LinkEnvironment } from '../../common/driver';
import { Exchange, OFFLINE_STATION, RETRY_MS, type Points, type Station } from '../../common/exchange';
import { Bus } from '../../modbus/bus';
import { ClientConnection } from '../../modbus/io/connection';
import {
  LAST_SIMULATOR_PORT,
  SIMULATOR_PORT,
  unipiLink,
  type Aspect,
  type UnipiAddress,
  type UnipiSettings,
} from '../device';
import { UnipiModbusStation, watchdogPoints } from '../modbus-station';
import { EvokStation } from './evok';
import { SysfsStation } from './sysfs';

const NO_POINTS: Points<Aspect> = { inputs: [], outputs: [] };

interface Transport {
  station: Station<Aspect>;
  /** Takes the settings. Returns how often to read, and the points that the transport adds of its own. */
  tune(device: UnipiSettings): Points<Aspect> & { pollMs: number };
  isRemote?(): boolean;
  close?(): Promise<void>;
}

function overModbus(
  { model, host, port }: Extract<UnipiAddress, { host: string }>,
  environment: LinkEnvironment,
): Transport {
  // The simulator's port moves with the offset, so whoever looks for it there must move too.
  const isSimulator = isLoopback(host) && port >= SIMULATOR_PORT && port <= LAST_SIMULATOR_PORT;
  const portShift = isSimulator ? environment.portOffset : 0;
  const connection = new ClientConnection({ host, port }, environment, portShift);
  const bus = new Bus(connection);
  return {
    station: new UnipiModbusStation(bus, model),
    tune({ pollMs, timeoutMs, watchdogMs }) {
      bus.timeoutMs = timeoutMs;
      return { ...watchdogPoints(model, watchdogMs), pollMs };
    },
    isRemote: () => connection.isRemote(),
    close: () => bus.close(),
  };
}

function transportFor(address: UnipiAddress, environment: LinkEnvironment): Transport {
  if (address.transport === 'modbus') return overModbus(address, environment);
  const station = address.transport === 'sysfs' ? new SysfsStation(address.folder) : new EvokStation(address);
  return {
    station: environment.offline ? OFFLINE_STATION : station,
    tune: (device) => ({ ...NO_POINTS, pollMs: station.tune(device) }),
  };
}

export const unipiDriver = defineDriver(unipiLink, (address, environment) => {
  const transport = transportFor(address, environment);
  const exchange = new Exchange(transport.station, () => environment.nowMs());
  return {
    configure(parts): void {
      const { pollMs, ...own } = transport.tune(parts[0].device);
      const outputs = parts.flatMap((part) => part.outputs);
      const inputs = [
        ...parts.flatMap((part) => part.inputs),
        ...outputs.flatMap(({ echo }) => echo ?? []),
        ...own.inputs,
      ];
      // In this order a mode is set before its value, and the watchdog goes off only after the stop states are written.
      const inOrder = [...parts.flatMap((part) => part.setup), ...outputs, ...own.outputs];
      exchange.configure(
        { inputs, outputs: inOrder },
        { pollMs, retryMs: RETRY_MS, timeoutMs: parts[0].device.timeoutMs },
      );
    },
    afterScan: () => exchange.afterScan(),
    awaitsInputs: () => exchange.awaitsInputs() && !(environment.offline && transport.isRemote?.()),
    refresh: () => exchange.refresh(),
    status: () => exchange.status(),
    isRemote: () => transport.isRemote?.() ?? true,
    async close(): Promise<void> {
      await exchange.stop();
      await transport.close?.();
    },
  };
});
