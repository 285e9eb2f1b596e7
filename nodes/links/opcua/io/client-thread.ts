// The thread of the OPC UA clients. Each link has a channel to it, and so has the editor when it browses.
import './skip-key-test';
import type { MessagePort } from 'node:worker_threads';
import { AttributeIds, browseAll, BrowseDirection, NodeClassMask, NodeId, ObjectIds, StatusCodes } from 'node-opcua';
import { DataType, resolveNodeId, ResultMask, TimestampsToReturn, VariableIds } from 'node-opcua';
import type { ClientSession, ClientSubscription, DataValue, StatusCode } from 'node-opcua';
import { InputError } from '../../../core/errors';
import type { Value } from '../../../core/values';
import { Peer } from '../../common/rpc';
import type { BrowseEntry, ClientThread, Reading, ReadingCell, Target } from '../calls';
import { Session } from './session';
import { serveChannels } from './thread';
import { numberTypeOf, plainValue, signalTypeOf, variantOf } from './variants';

const MIN_PUBLISHING_MS = 10;
/** Changes of one variable that the server keeps between two publications, so that a short pulse is not lost. */
const QUEUE_SIZE = 10;
const KEEP_ALIVE_MS = 1000;
const MAX_BROWSE_ENTRIES = 2000;
/** Small PLCs take no more in one request. */
const MAX_NODES_PER_REQUEST = 100;

function readingOf(nodeId: string, { statusCode, value }: DataValue): Reading {
  if (!statusCode.isGoodish()) return { nodeId, trouble: statusCode.name };
  const plain = plainValue(value);
  if (plain === undefined) return { nodeId, trouble: 'an array or a structure' };
  return typeof plain === 'number' && !Number.isFinite(plain)
    ? { nodeId, trouble: 'not a number' }
    : { nodeId, value: plain };
}

function whyUnwritable(value: Value, type: DataType | undefined): StatusCode {
  if (!type) return StatusCodes.BadNodeIdUnknown;
  return typeof value === 'number' && numberTypeOf(type) ? StatusCodes.BadOutOfRange : StatusCodes.BadTypeMismatch;
}

/** Asks in portions, and returns all results in order. */
async function inPortions<Item, Result>(
  items: readonly Item[],
  ask: (portion: Item[]) => Promise<Result[]>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += MAX_NODES_PER_REQUEST)
    results.push(...(await ask(items.slice(start, start + MAX_NODES_PER_REQUEST))));
  return results;
}

function readValues(session: ClientSession, nodeIds: readonly NodeId[]): Promise<DataValue[]> {
  return inPortions(nodeIds, (portion) =>
    session.read(portion.map((nodeId) => ({ nodeId, attributeId: AttributeIds.Value }))),
  );
}

class Client implements ClientThread {
  readonly cell: Peer<ReadingCell>;
  private session: Session | undefined;
  private subscription: ClientSubscription | undefined;
  private readonly written = new Map<string, NodeId>();

  constructor(channel: MessagePort) {
    this.cell = new Peer(channel, this);
  }

  subscribe(target: Target, texts: readonly string[], intervalMs: number, attempt: number): Promise<void> {
    this.session ??= new Session(target);
    return this.session.use(async (session, resolve) => {
      const before = this.subscription;
      this.subscription = undefined;
      await before?.terminate();
      const rows = texts.map((text) => ({ text, nodeId: resolve(text) ?? NodeId.nullNodeId }));
      const values = await readValues(
        session,
        rows.map(({ nodeId }) => nodeId),
      );
      this.cell.tell(
        'readings',
        values.map((value, index) => readingOf(texts[index] ?? '', value)),
        attempt,
      );
      if (rows.length > 0) await this.monitor(session, rows, intervalMs, attempt);
    });
  }

  heartbeat(): Promise<void> {
    return this.current().use(async (session) => {
      if (this.subscription && !this.subscription.isActive) throw new Error('the server has ended the subscription');
      const [, ...outputs] = await readValues(session, [
        resolveNodeId(VariableIds.Server_ServerStatus_State),
        ...this.written.values(),
      ]);
      if (!outputs.some(({ statusCode }) => statusCode.equals(StatusCodes.BadNoCommunication))) return;
      throw new InputError(
        'The server has dropped values that were written, as its watchdog does. They are written again now.',
        'outputs were dropped',
      );
    });
  }

  readBack(target: Target, texts: readonly string[]): ReturnType<ClientThread['readBack']> {
    const current = (this.session ??= new Session(target));
    return current.use((session, resolve) =>
      inPortions(texts, async (portion) => {
        const nodeIds = portion.map((text) => resolve(text) ?? NodeId.nullNodeId);
        const types = await current.typesOf(session, nodeIds);
        return (await readValues(session, nodeIds)).map((value, index) => {
          const nodeId = nodeIds[index];
          // It need not be written if it has the right value, but the server's watchdog can still drop it.
          if (nodeId && value.statusCode.isGoodish()) this.written.set(nodeId.toString(), nodeId);
          return { ...readingOf(portion[index] ?? '', value), numberType: numberTypeOf(types[index] ?? DataType.Null) };
        });
      }),
    );
  }

  write(target: Target, writes: readonly { nodeId: string; value: Value }[]): Promise<(string | undefined)[]> {
    const current = (this.session ??= new Session(target));
    return current.use((session, resolve) =>
      inPortions(writes, async (portion) => {
        const rows = portion.map(({ nodeId, value }) => ({ nodeId: resolve(nodeId) ?? NodeId.nullNodeId, value }));
        const types = await current.typesOf(
          session,
          rows.map(({ nodeId }) => nodeId),
        );
        const variants = rows.map(({ value }, index) => types[index] && variantOf(value, types[index]));
        const nodes = rows.flatMap(({ nodeId }, index) =>
          variants[index] ? { nodeId, attributeId: AttributeIds.Value, value: { value: variants[index] } } : [],
        );
        const results = nodes.length > 0 ? await session.write(nodes) : [];
        return rows.map(({ nodeId, value }, index) => {
          const result = variants[index] ? results.shift() : whyUnwritable(value, types[index]);
          if (result?.isGoodish()) this.written.set(nodeId.toString(), nodeId);
          return result?.isGoodish() ? undefined : (result?.name ?? 'no result');
        });
      }),
    );
  }

  async disconnect(isOrderly: boolean): Promise<void> {
    const { session } = this;
    this.session = this.subscription = undefined;
    this.written.clear();
    await session?.end(isOrderly);
  }

  async browse(target: Target, parent: string | undefined): Promise<BrowseEntry[]> {
    const browsing = new Session(target);
    const list = async (session: ClientSession, nodeId: NodeId): Promise<BrowseEntry[]> => {
      const { references } = await browseAll(session, {
        nodeId,
        browseDirection: BrowseDirection.Forward,
        referenceTypeId: 'HierarchicalReferences',
        includeSubtypes: true,
        nodeClassMask: NodeClassMask.Object | NodeClassMask.Variable,
        resultMask: ResultMask.NodeClass | ResultMask.BrowseName | ResultMask.DisplayName,
      });
      return inPortions((references ?? []).slice(0, MAX_BROWSE_ENTRIES), async (portion) => {
        const types = await browsing.typesOf(
          session,
          portion.map((child) => child.nodeId),
        );
        return portion.map((child, index) => ({
          name: child.displayName.text ?? child.browseName.name ?? '',
          nodeId: child.nodeId.toString(),
          type: types[index] ? signalTypeOf(types[index]) : undefined,
        }));
      });
    };
    try {
      return await browsing.use((session, resolve) =>
        list(session, resolve(parent ?? `i=${ObjectIds.ObjectsFolder}`) ?? NodeId.nullNodeId),
      );
    } finally {
      await browsing.end(true);
    }
  }

  private current(): Session {
    if (!this.session) throw new InputError('The session has ended. The link opens another.', 'connection lost');
    return this.session;
  }

  private async monitor(
    session: ClientSession,
    rows: readonly { text: string; nodeId: NodeId }[],
    intervalMs: number,
    attempt: number,
  ): Promise<void> {
    const requestedPublishingInterval = Math.max(MIN_PUBLISHING_MS, intervalMs);
    const requestedMaxKeepAliveCount = Math.ceil(KEEP_ALIVE_MS / requestedPublishingInterval);
    const subscription = await session.createSubscription2({
      requestedPublishingInterval,
      requestedMaxKeepAliveCount,
      requestedLifetimeCount: 30 * requestedMaxKeepAliveCount,
      publishingEnabled: true,
    });
    this.subscription = subscription;
    // The changes of one publication go to the cell together, so that no scan sees half of them.
    let batch: Reading[] = [];
    const pass = (reading: Reading): void => {
      if (batch.push(reading) > 1) return;
      setImmediate(() => {
        if (subscription === this.subscription) this.cell.tell('readings', batch, attempt);
        batch = [];
      });
    };
    await inPortions(rows, async (portion) => {
      const group = await subscription.monitorItems(
        portion.map(({ nodeId }) => ({ nodeId, attributeId: AttributeIds.Value })),
        { samplingInterval: intervalMs, queueSize: QUEUE_SIZE, discardOldest: true },
        TimestampsToReturn.Neither,
      );
      group.on('changed', (_item, value: DataValue, index: number) =>
        pass(readingOf(portion[index]?.text ?? '', value)),
      );
      // One that could be read but not monitored would look good and never change.
      group.monitoredItems.forEach(({ statusCode }, index) => {
        if (statusCode.isBad()) pass({ nodeId: portion[index]?.text ?? '', trouble: statusCode.name });
      });
      return [];
    });
  }
}

serveChannels(async (channel) => {
  const client = new Client(channel);
  await client.cell.closed;
  await client.disconnect(false);
});
