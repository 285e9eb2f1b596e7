import { InputError } from '../../core/errors';
import { BUSY } from '../../core/inbox';
import { append } from '../../core/records';
import { OUT_OF_RANGE, type Signal, type SignalTable } from '../../core/signals';
import type { Capacity } from '../common/points';
import type { WriteGate } from '../common/write-gate';
import { capacityOf, decode, encode } from './codec';
import { widthOf } from './location';
import { EXCEPTION, holdsBits, ModbusException, type Area } from './protocol';
import type { ServedPoint } from './server';

/** PLCs read bits by the word, so a table of bits ends on a whole one. */
const BITS_PER_WORD = 16;

type Served = Omit<ServedPoint, 'signal'> & {
  signal: Signal;
  /** Undefined once the log has said that the signal does not fit. */
  capacity: Capacity | undefined;
};

const NOTHING: readonly Served[] = [];

interface Table {
  /** Several bits can share a register, and a 32-bit value is under two addresses. */
  byAddress: Map<number, Served[]>;
  /** Up to here, unlisted addresses read as 0. */
  end: number;
}

/** A cell's signals, laid out in Modbus's four tables. */
export class SignalMap {
  private readonly tables = new Map<Area, Table>();

  constructor(
    points: readonly ServedPoint[],
    signals: SignalTable,
    private readonly gate: WriteGate,
    private readonly warn: (text: string) => void,
  ) {
    for (const point of points) {
      const { area, address } = point.at;
      const served = { ...point, signal: signals.get(point.signal), capacity: capacityOf(point.at) };
      const table = this.tables.get(area) ?? { byAddress: new Map<number, Served[]>(), end: 0 };
      const end = address + widthOf(point.at);
      for (let each = address; each < end; each++) append(table.byAddress, each, served);
      table.end = Math.max(table.end, holdsBits(area) ? Math.ceil(end / BITS_PER_WORD) * BITS_PER_WORD : end);
      this.tables.set(area, table);
    }
  }

  read(area: Area, address: number, count: number): number[] {
    const { byAddress } = this.tableFor(area, address + count);
    const values = new Array<number>(count).fill(0);
    for (let index = 0; index < count; index++) {
      for (const served of byAddress.get(address + index) ?? NOTHING) {
        const word = this.wordsOf(served)[address + index - served.at.address] ?? 0;
        values[index] = (values[index] ?? 0) | word;
      }
    }
    return values;
  }

  /** Unlisted addresses among listed ones are passed over, so that a PLC can write its whole image. */
  write(client: string, area: Area, address: number, values: readonly number[]): void {
    const { byAddress } = this.tableFor(area, address + values.length);
    const points = [...new Set(values.flatMap((_, index) => byAddress.get(address + index) ?? []))];
    const isWritten = ({ at, access }: Served): boolean =>
      access !== 'read' && at.address >= address && at.address + widthOf(at) <= address + values.length;
    if (points.length === 0 || !points.every(isWritten)) throw new ModbusException(EXCEPTION.address);
    const writes = points.map((point) => ({ ...point, value: decode(point.at, values, point.at.address - address) }));
    if (writes.some(({ value }) => typeof value === 'number' && !Number.isFinite(value)))
      throw new ModbusException(EXCEPTION.value);
    try {
      this.gate.write(client, writes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error.summary === OUT_OF_RANGE) throw new ModbusException(EXCEPTION.value);
      throw new ModbusException(error.summary === BUSY ? EXCEPTION.busy : EXCEPTION.address);
    }
  }

  private wordsOf(served: Served): number[] {
    const { at, signal, access, capacity } = served;
    // A client that reads its outputs back must find that they are gone, whatever their stop states are.
    if (access === 'watched' && !signal.writer && !this.gate.isGood(signal)) return [];
    const value = this.gate.valueOf(signal);
    if (capacity?.fits(value) === false) {
      served.capacity = undefined;
      this.warn(
        `The Modbus server can show signal ${signal.name} only from ${capacity.range}, so clients read the nearest end instead of ${String(value)}. Give its row a wider type or another scale.`,
      );
    }
    return encode(at, value);
  }

  private tableFor(area: Area, end: number): Table {
    const table = this.tables.get(area);
    if (!table || end > table.end) throw new ModbusException(EXCEPTION.address);
    return table;
  }
}
