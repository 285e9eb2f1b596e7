import path from 'node:path';
import { problemOf, quote, type Problem } from '../../../core/errors';
import { append } from '../../../core/records';
import { MAX_TEXT_LENGTH, VALUE_TYPES } from '../../../core/values';
import { defineDriver, type LinkEnvironment } from '../../common/driver';
import { Exchange, HEARTBEATS_PER_TIMEOUT, patienceMs } from '../../common/exchange';
import { noAnswer } from '../../common/network-errors';
import type { Change } from '../../common/output';
import type { InputPoint } from '../../common/points';
import { Peer } from '../../common/rpc';
import { OFFLINE_STATION, settle, type Done, type Station } from '../../common/station';
import { withinTime } from '../../common/io/timeout';
import type { ClientThread, Reading, ReadingCell, Target } from '../calls';
import { opcuaClientLink, type ConnectionSettings } from '../client';
import { capacityOf, type NumberType } from '../number-types';
import { CLIENT_THREAD } from './thread';

export function targetOf(connection: ConnectionSettings, dataDir: string, timeoutMs: number): Target {
  return { ...connection, timeoutMs, certificateFolder: path.join(dataDir, 'opcua', 'client') };
}

/** A cell's end of an OPC UA session, which runs in another thread. */
class OpcuaStation implements Station<string>, ReadingCell {
  /** At first the thread has a library to load and a key to make. */
  readonly startUpMs = 15_000;
  /** A PLC may show a written value only after its next cycle. */
  readonly echoLagMs = 200;
  /** The types of the written variables, as the server has given them. */
  readonly numberTypes = new Map<string, NumberType>();
  /** Called when one of those is new. */
  onTypes: (() => void) | undefined;
  timeoutMs = 0;
  intervalMs = 0;
  private thread: Peer<ClientThread> | undefined;
  private inputs = new Map<string, InputPoint<string>[]>();
  /** What the session has been asked for. A deploy brings a new list, and with it a new subscription. */
  private subscribed: readonly InputPoint<string>[] | undefined;
  /** Goes up when the link fails, so that readings of the old session are not taken. */
  private attempt = 0;
  private isConnected = false;
  private disconnected: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly connection: ConnectionSettings,
    private readonly environment: LinkEnvironment,
  ) {}

  read(inputs: readonly InputPoint<string>[], done: Done): void {
    if (inputs === this.subscribed) return settle(this.inTime(this.peer().call('heartbeat')), done, problemOf);
    this.subscribed = inputs;
    this.inputs = new Map();
    for (const input of inputs) append(this.inputs, input.at, input);
    settle(
      this.peer().call('subscribe', this.target(), [...this.inputs.keys()], this.intervalMs, this.attempt),
      done,
      problemOf,
    );
  }

  readBack(echoes: readonly InputPoint<string>[], done: Done): void {
    const nodeIds = echoes.map(({ at }) => at);
    const read = this.inTime(this.peer().call('readBack', this.target(), nodeIds)).then((readings) => {
      const news = readings.filter(
        ({ nodeId, numberType }) => numberType && numberType !== this.numberTypes.get(nodeId),
      );
      for (const { nodeId, numberType } of news) if (numberType) this.numberTypes.set(nodeId, numberType);
      for (const [index, echo] of echoes.entries()) {
        const reading = readings[index];
        if (reading && 'value' in reading) echo.set(reading.value);
        else echo.fail();
      }
      if (news.length > 0) this.onTypes?.();
    });
    settle(read, done, problemOf);
  }

  write(changes: readonly Change<string>[], done: Done): void {
    const writes = changes.map(({ at, value }) => ({ nodeId: at, value }));
    const written = this.inTime(this.peer().call('write', this.target(), writes)).then((troubles) =>
      changes.forEach((change, index) => {
        const trouble = troubles[index];
        if (trouble === undefined) change.confirm();
        else change.fail(pointProblem(change, 'written', trouble));
      }),
    );
    settle(written, done, problemOf);
  }

  readings(readings: readonly Reading[], attempt: number): void {
    this.isConnected ||= attempt === this.attempt;
    for (const reading of attempt === this.attempt ? readings : []) {
      for (const input of this.inputs.get(reading.nodeId) ?? []) {
        if ('trouble' in reading) input.fail(pointProblem(input, 'read', reading.trouble));
        else if (typeof reading.value !== typeof input.slot.value)
          input.fail(pointProblem(input, 'read', `not of type ${VALUE_TYPES[input.type]}`));
        else input.set(typeof reading.value === 'string' ? reading.value.slice(0, MAX_TEXT_LENGTH) : reading.value);
      }
    }
  }

  refresh(): void {
    this.attempt++;
    this.subscribed = undefined;
  }

  lost(isOrderly: boolean): void {
    this.isConnected = false;
    this.attempt++;
    this.subscribed = undefined;
    this.disconnected = this.thread?.call('disconnect', isOrderly).catch(() => undefined) ?? this.disconnected;
  }

  async close(): Promise<void> {
    await this.disconnected;
    this.thread?.close();
  }

  private peer(): Peer<ClientThread> {
    if (!this.thread || this.thread.isClosed) this.thread = new Peer(this.environment.openThread(CLIENT_THREAD), this);
    return this.thread;
  }

  private target(): Target {
    return targetOf(this.connection, this.environment.dataDir, this.timeoutMs);
  }

  /** The thread times the connecting itself: at first it has a library to load and a key to make. */
  private async inTime<T>(work: Promise<T>): Promise<T> {
    const silence = noAnswer(this.connection.endpoint, this.timeoutMs);
    return this.isConnected ? withinTime(work, patienceMs(this.timeoutMs), silence) : work;
  }
}

function pointProblem({ at, label }: { at: string; label: string }, verb: string, trouble: string): Problem {
  const message = `${quote(at)} cannot be ${verb} for ${label}: ${trouble}. Check the row's node id and type, and that variable in the server.`;
  return { summary: `${label}: ${trouble}`, message };
}

export const opcuaClientDriver = defineDriver(opcuaClientLink, (connection, environment) => {
  const station = new OpcuaStation(connection, environment);
  const exchange = new Exchange<string>(environment.offline ? OFFLINE_STATION : station, environment);
  return {
    configure([{ timeoutMs, intervalMs, ...points }]): void {
      Object.assign(station, { timeoutMs, intervalMs });
      station.onTypes = (): void => {
        for (const output of points.outputs) {
          const type = station.numberTypes.get(output.at);
          output.capacity = type && output.echo?.type === 'number' ? capacityOf(type) : undefined;
        }
      };
      station.onTypes();
      exchange.configure(points, { pollMs: timeoutMs / HEARTBEATS_PER_TIMEOUT, timeoutMs });
    },
    afterScan: () => exchange.afterScan(),
    awaitsInputs: () => exchange.awaitsInputs(),
    refresh: () => exchange.refresh(),
    status: () => exchange.status(),
    isRemote: () => true,
    async close(): Promise<void> {
      await exchange.stop().finally(() => station.close());
    },
  };
});
