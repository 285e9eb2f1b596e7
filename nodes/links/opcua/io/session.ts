import type { Socket } from 'node:net';
import {
  AttributeIds,
  DataType,
  MessageSecurityMode,
  OPCUAClient,
  resolveNodeId,
  SecurityPolicy,
  UserTokenType,
} from 'node-opcua';
import type { ClientSession, NodeId, OPCUACertificateManager } from 'node-opcua';
import { InputError, messageOf, type Problem } from '../../../core/errors';
import { codeOf, connectProblem, noAnswer } from '../../common/network-errors';
import { withinTime } from '../../common/io/timeout';
import type { Target } from '../calls';
import { certificateStore } from './certificates';
import { applicationUri } from './thread';

/** Connecting takes several round trips and, with encryption, some arithmetic on a slow PLC. */
const MIN_CONNECT_MS = 5000;
/** After this the server frees the session of a client that has lost its cable. */
const MIN_SESSION_TIMEOUT_MS = 20_000;
const GOODBYE_MS = 1000;

const BUILT_IN_TYPES = new Map<string, DataType>(
  Object.values(DataType).flatMap((type) => (typeof type === 'string' ? [] : [[`ns=0;i=${type}`, type] as const])),
);

const stores = new Map<string, Promise<OPCUACertificateManager>>();

/** The sessions of this thread share a store, which has our own certificate once this resolves. */
function storeFor({ certificateFolder, security }: Target): Promise<OPCUACertificateManager> {
  const key = JSON.stringify([certificateFolder, security === 'trusted']);
  const open = async (): Promise<OPCUACertificateManager> => {
    const store = certificateStore(certificateFolder, security !== 'trusted');
    // A client that ends disposes of its store, unless someone else holds it.
    store.referenceCounter++;
    await store.initialize();
    await newClient(store, {}).createDefaultCertificate();
    return store;
  };
  const store = stores.get(key) ?? open();
  stores.set(key, store);
  store.catch(() => stores.delete(key));
  return store;
}

function newClient(
  clientCertificateManager: OPCUACertificateManager,
  { security = 'none', timeoutMs = 0 }: Partial<Target>,
): OPCUAClient {
  return OPCUAClient.create({
    applicationName: 'Taktline',
    applicationUri: applicationUri('client'),
    clientCertificateManager,
    securityMode: security === 'none' ? MessageSecurityMode.None : MessageSecurityMode.SignAndEncrypt,
    securityPolicy: security === 'none' ? SecurityPolicy.None : SecurityPolicy.Basic256Sha256,
    // A server behind a router or with several addresses names itself differently.
    endpointMustExist: false,
    // The link reconnects by itself, with a clean slate. The library's own repair would send old requests again.
    connectionStrategy: { maxRetry: 0 },
    requestedSessionTimeout: Math.max(MIN_SESSION_TIMEOUT_MS, 4 * timeoutMs),
  });
}

function problemOf({ endpoint, certificateFolder }: Target, error: unknown): Problem {
  if (error instanceof InputError) return error;
  const text = messageOf(error).replace(/\s+/g, ' ');
  const cause = /\bBad[A-Z]\w+/.exec(text)?.[0] ?? text.slice(0, 200);
  // With encryption the library first fetches the server's certificate, and drops the cause if it cannot connect.
  if (text.includes('premature disconnection') && text.startsWith('Fail to connect'))
    return {
      summary: 'cannot connect',
      message: `${endpoint} cannot be reached. Check its address and port, and that its server runs.`,
    };
  if (/Identity|UserAccess|token/i.test(text))
    return {
      summary: 'login refused',
      message: `${endpoint} refuses the login (${cause}). Check the user and the password.`,
    };
  if (/Certificate|Security|end ?point/i.test(text)) {
    const message = `No secure connection to ${endpoint} (${cause}). Check that it offers this security, and that each side trusts the other: our certificates are in ${certificateFolder}.`;
    return { summary: 'security refused', message };
  }
  // The library numbers its attempts, so each would be logged as a new error.
  if (/_transport\d/.test(text)) return connectProblem(endpoint, codeOf(error) ?? 'the other side closed it');
  return connectProblem(endpoint, codeOf(error) === undefined ? cause : error);
}

/** One connection to a server, used once. */
export class Session {
  private client: OPCUAClient | undefined;
  private readonly opened: Promise<{ session: ClientSession; namespaces: string[] }>;
  private isEnded = false;
  private readonly dataTypes = new Map<string, DataType>();

  constructor(private readonly target: Target) {
    this.opened = storeFor(target).then((store) => this.inTime(this.open(store)));
  }

  /** Waits until it is open, and turns what `work` throws into an InputError. */
  async use<T>(
    work: (session: ClientSession, resolve: (nodeId: string) => NodeId | undefined) => Promise<T>,
  ): Promise<T> {
    try {
      const { session, namespaces } = await this.opened;
      if (this.isEnded) throw new Error('the session has ended');
      return await this.inTime(work(session, (nodeId) => resolveIn(namespaces, nodeId)));
    } catch (error) {
      const { message, summary } = problemOf(this.target, error);
      throw new InputError(message, summary);
    }
  }

  /** The built-in type behind each variable. Null if that is not known. */
  async typesOf(session: ClientSession, nodeIds: readonly NodeId[]): Promise<DataType[]> {
    const unknown = nodeIds.filter((nodeId) => !this.dataTypes.get(nodeId.toString()));
    const declared =
      unknown.length > 0
        ? await session.read(unknown.map((nodeId) => ({ nodeId, attributeId: AttributeIds.DataType })))
        : [];
    for (const [index, nodeId] of unknown.entries()) {
      const type = declared[index]?.value.value as NodeId | null | undefined;
      const builtIn =
        type &&
        (BUILT_IN_TYPES.get(type.toString()) ?? (await session.getBuiltInDataType(nodeId).catch(() => undefined)));
      this.dataTypes.set(nodeId.toString(), builtIn ?? DataType.Null);
    }
    return nodeIds.map((nodeId) => this.dataTypes.get(nodeId.toString()) ?? DataType.Null);
  }

  async end(isOrderly: boolean): Promise<void> {
    const { client } = this;
    this.isEnded = true;
    if (!client) return;
    const socket = socketOf(client);
    // A reset discards what the system has not sent yet, which would otherwise arrive once the cable is back.
    if (!isOrderly && socket?.readyState === 'open') socket.resetAndDestroy();
    await withinTime(client.disconnect(), GOODBYE_MS, noAnswer('', GOODBYE_MS)).catch(() => socket?.destroy());
  }

  private inTime<T>(work: Promise<T>): Promise<T> {
    const limitMs = Math.max(MIN_CONNECT_MS, this.target.timeoutMs);
    return withinTime(work, limitMs, noAnswer(this.target.endpoint, limitMs));
  }

  private async open(store: OPCUACertificateManager): Promise<{ session: ClientSession; namespaces: string[] }> {
    if (this.isEnded) throw new Error('the session has ended');
    const { endpoint, user, password } = this.target;
    const client = (this.client = newClient(store, this.target));
    await client.connect(endpoint);
    const session = await client.createSession(
      user === '' ? { type: UserTokenType.Anonymous } : { type: UserTokenType.UserName, userName: user, password },
    );
    return { session, namespaces: await session.readNamespaceArray() };
  }
}

/** Undefined if the server lacks the namespace, or the text is no node id. */
function resolveIn(namespaces: string[], text: string): NodeId | undefined {
  try {
    const [, uri, rest] = /^nsu=([^;]+);(.*)$/s.exec(text) ?? [];
    if (uri === undefined) return resolveNodeId(text);
    return namespaces.includes(uri) ? resolveNodeId(`ns=${namespaces.indexOf(uri)};${rest ?? ''}`) : undefined;
  } catch {
    return undefined;
  }
}

/** The library offers no way to cut a connection that has gone silent. Its version is pinned, and a test guards this. */
function socketOf(client: OPCUAClient): Socket | undefined {
  const inner = client as unknown as {
    _secureChannel?: { getTransport(): { _socket?: Socket | null } | undefined } | null;
  };
  return inner._secureChannel?.getTransport()?._socket ?? undefined;
}
