import { isLoopback } from '../../../core/addresses';
import { defineDriver, type LinkEnvironment } from '../../common/driver';
import { Exchange } from '../../common/exchange';
import { OFFLINE_STATION, type Station } from '../../common/station';
import { Bus } from '../../modbus/io/bus';
import { ClientConnection } from '../../modbus/io/connection';
import {
  LAST_SIMULATOR_PORT,
  SIMULATOR_PORT,
  unipiLink,
  type Aspect,
  type UnipiAddress,
  type UnipiSettings,
} from '../device';
import { UnipiModbusStation } from '../modbus-station';
import { lostOnRestart, watchdogPoints } from '../watchdog';
import { EvokStation } from './evok';
import { SysfsStation } from './sysfs';

interface Transport {
  station: Station<Aspect>;
  /** Takes the settings. Returns how often to read. */
  tune(device: UnipiSettings): number;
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
    tune({ pollMs, timeoutMs }) {
      bus.timeoutMs = timeoutMs;
      return pollMs;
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
    tune: (device) => station.tune(device),
  };
}

export const unipiDriver = defineDriver(unipiLink, (address, environment) => {
  const transport = transportFor(address, environment);
  const exchange = new Exchange(transport.station, environment);
  return {
    configure(parts): void {
      const [{ device }] = parts;
      const watchdog = watchdogPoints(device.model, device.watchdogMs);
      const outputs = parts.flatMap((part) => part.outputs);
      // Over Modbus, the settings and the analog output cost further requests, so they are read back less often.
      const readsBack = transport.station.readBack !== undefined;
      const setup = parts.flatMap((part) => (readsBack ? part.setup.map(lostOnRestart) : part.setup));
      const inputs = [
        ...parts.flatMap((part) => part.inputs),
        ...outputs.flatMap(({ echo }) => (echo && (echo.type === 'bool' || !readsBack) ? echo : [])),
        ...watchdog.inputs,
      ];
      // In this order a mode is set before its value.
      exchange.configure(
        { inputs, outputs: [...setup, ...outputs, ...watchdog.outputs] },
        { pollMs: transport.tune(device), timeoutMs: device.timeoutMs },
      );
    },
    afterScan: () => exchange.afterScan(),
    awaitsInputs: () => exchange.awaitsInputs() && !(environment.offline && transport.isRemote?.()),
    refresh: () => exchange.refresh(),
    status: () => exchange.status(),
    isRemote: () => transport.isRemote?.() ?? true,
    async close(): Promise<void> {
      await exchange.stop().finally(() => transport.close?.());
    },
  };
});
