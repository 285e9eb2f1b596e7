import type { BlockStatus } from '../../../core/block';
import { defineDriver } from '../../common/driver';
import { Exchange, RETRY_MS } from '../../common/exchange';
import { Bus } from '../bus';
import { modbusClientLink, type UnitLocation } from '../client';
import { byAddress } from '../location';
import { ModbusStation } from '../station';
import { ClientConnection } from './connection';

/** Asking a silent unit holds up the others for a timeout, so it is asked only once in this many. */
const SHARED_RETRY_TIMEOUTS = 3;
const WORST_FIRST: readonly BlockStatus['tone'][] = ['fault', 'warning', 'off', 'on'];

interface Unit {
  station: ModbusStation<UnitLocation>;
  exchange: Exchange<UnitLocation>;
}

export const modbusClientDriver = defineDriver(modbusClientLink, (address, environment) => {
  const connection = new ClientConnection(address, environment);
  const bus = new Bus(connection);
  const units = new Map<number, Unit>();
  const leaving = new Set<Promise<unknown>>();

  function unitFor(id: number): Unit {
    const station = new ModbusStation<UnitLocation>(bus, id, (at) => at);
    const unit = units.get(id) ?? { station, exchange: new Exchange(station, () => environment.nowMs()) };
    units.set(id, unit);
    return unit;
  }

  function dismiss(stays: (id: number) => boolean): void {
    for (const [id, { exchange }] of [...units].filter(([other]) => !stays(other))) {
      const stopped = exchange.stop().finally(() => leaving.delete(stopped));
      leaving.add(stopped);
      units.delete(id);
    }
  }

  return {
    configure([{ inputs, outputs, pollMs, timeoutMs, maxGap, writeFunctions }]): void {
      const ids = new Set([...inputs, ...outputs].map(({ at }) => at.unit));
      const retryMs = Math.max(RETRY_MS, ids.size > 1 ? SHARED_RETRY_TIMEOUTS * timeoutMs : 0);
      const inOrder = outputs.toSorted(byAddress);
      bus.timeoutMs = timeoutMs;
      dismiss((id) => ids.has(id));
      for (const id of ids) {
        const { station, exchange } = unitFor(id);
        const isOwn = ({ at }: { at: UnitLocation }): boolean => at.unit === id;
        Object.assign(station, { maxGap, writeFunctions, heartbeat: inOrder.find(isOwn)?.at });
        exchange.configure(
          { inputs: inputs.filter(isOwn), outputs: inOrder.filter(isOwn) },
          { pollMs, retryMs, timeoutMs },
        );
      }
    },
    afterScan(): void {
      for (const { exchange } of units.values()) exchange.afterScan();
    },
    awaitsInputs(): boolean {
      if (environment.offline && connection.isRemote()) return false;
      for (const { exchange } of units.values()) if (exchange.awaitsInputs()) return true;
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
      dismiss(() => false);
      await Promise.all(leaving);
      await bus.close();
    },
  };
});
