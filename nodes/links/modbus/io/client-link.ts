import type { BlockStatus } from '../../../core/block';
import { InputError, messageOf } from '../../../core/errors';
import { defineDriver } from '../../common/driver';
import { Exchange } from '../../common/exchange';
import { Bus } from './bus';
import { modbusClientLink, type UnitLocation } from '../client';
import { byAddress } from '../location';
import { ModbusStation } from '../station';
import { ClientConnection } from './connection';

const WORST_FIRST: readonly BlockStatus['tone'][] = ['fault', 'warning', 'off', 'on'];

interface Unit {
  station: ModbusStation<UnitLocation>;
  exchange: Exchange<UnitLocation>;
}

export const modbusClientDriver = defineDriver(modbusClientLink, (address, environment) => {
  const connection = new ClientConnection(address, environment);
  const bus = new Bus(connection);
  const units = new Map<number, Unit>();
  /** Units that are no longer listed, until they have their stop states. Each resolves to what has failed. */
  const leaving = new Map<number, Promise<string | undefined>>();
  let isClosing = false;

  function unitFor(id: number): Unit {
    const station = new ModbusStation<UnitLocation>(bus, id, (at) => at);
    const unit = units.get(id) ?? { station, exchange: new Exchange(station, environment) };
    units.set(id, unit);
    return unit;
  }

  function dismiss(stays: (id: number) => boolean): void {
    for (const [id, { exchange }] of [...units].filter(([other]) => !stays(other))) {
      const stopped = exchange.stop().then(() => undefined, messageOf);
      leaving.set(id, stopped);
      void stopped.then((failure) => {
        leaving.delete(id);
        if (failure !== undefined && !isClosing) environment.warn(failure);
      });
      units.delete(id);
    }
  }

  return {
    configure([{ inputs, outputs, pollMs, timeoutMs, maxGap, writeFunctions }]): void {
      const ids = new Set([...inputs, ...outputs].map(({ at }) => at.unit));
      const inOrder = outputs.toSorted(byAddress);
      bus.timeoutMs = timeoutMs;
      dismiss((id) => ids.has(id));
      for (const id of ids) {
        const { station, exchange } = unitFor(id);
        const isOwn = ({ at }: { at: UnitLocation }): boolean => at.unit === id;
        Object.assign(station, { maxGap, writeFunctions, heartbeat: inOrder.find(isOwn)?.at });
        exchange.configure({ inputs: inputs.filter(isOwn), outputs: inOrder.filter(isOwn) }, { pollMs, timeoutMs });
      }
    },
    afterScan(): void {
      // A unit that is listed again waits, so that no stop state lands on top of what it writes.
      for (const [id, { exchange }] of units) if (!leaving.has(id)) exchange.afterScan();
    },
    awaitsInputs(): boolean {
      if (environment.offline && connection.isRemote()) return false;
      for (const [id, { exchange }] of units) if (exchange.awaitsInputs() && !leaving.has(id)) return true;
      return false;
    },
    refresh(): void {
      for (const { exchange } of units.values()) exchange.refresh();
    },
    status(): BlockStatus {
      const all = [...units].map(([id, { exchange }]) => ({ id, ...exchange.status() }));
      const { id, ...worst } = all.reduce((first, second) =>
        WORST_FIRST.indexOf(second.tone) < WORST_FIRST.indexOf(first.tone) ? second : first,
      );
      return worst.tone === 'fault' && units.size > 1 ? { ...worst, text: `unit ${id}: ${worst.text}` } : worst;
    },
    isRemote: () => connection.isRemote(),
    async close(): Promise<void> {
      const earlier = [...leaving.values()];
      isClosing = true;
      dismiss(() => false);
      const failures = await Promise.all(new Set([...earlier, ...leaving.values()]));
      await bus.close();
      if (failures.some(Boolean)) throw new InputError(failures.filter(Boolean).join(' '), 'not stopped');
    },
  };
});
