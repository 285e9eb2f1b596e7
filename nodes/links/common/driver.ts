import type { LoggedCommand } from '../../core/actions';
import type { BlockStatus } from '../../core/block';
import type { Problem } from '../../core/errors';
import type { LinkKind, LinkView, SignalAccess } from '../../core/link';
import type { Role } from '../../core/roles';

/** A port to a thread of the host. Node.js's MessagePort is one. */
export interface Channel {
  postMessage(message: unknown, moved?: readonly object[]): void;
  on(event: 'message' | 'close', listener: (message: unknown) => void): unknown;
  close(): void;
}

/** What the host gives a driver. */
export interface LinkEnvironment {
  cellName: string;
  cell: SignalAccess;
  dataDir: string;
  /** Added to the port of every server. */
  portOffset: number;
  /** Virtual time: no socket, file or thread may be opened. */
  offline: boolean;
  /** Monotonic. */
  nowMs(): number;
  /** Some link of the cell awaits its inputs, so the logic does not run. */
  awaitsInputs(): boolean;
  /** Throws if a client that cannot log in lacks this role. While there are no accounts, it has every role. */
  requireRoleWithoutLogin(role: Role): void;
  /** Adds to Node-RED's log. */
  warn(text: string): void;
  /** Adds to the command log. */
  log(command: LoggedCommand): void;
  /** Reaches the one thread of the process that runs this script. */
  openThread(script: string): Channel;
}

/** One connection or server. It runs in its cell's thread, between scans, and never blocks. */
export interface Link<Part = unknown> extends LinkView {
  /** After each deploy. */
  configure(parts: readonly [Part, ...Part[]]): void;
  /** For a server. Called once the links that it replaces have closed. Resolves when it listens, or has failed to for now. */
  open?(): Promise<void>;
  afterScan(): void;
  /** For a client: its first read, or the one after `refresh`, has not ended yet. The link's timeout limits this. */
  awaitsInputs?(): boolean;
  /** The process stood still, so all that was read is old. Until the next read ends, only stop states are written. */
  refresh?(): void;
  /** Puts outputs into their stop state and frees its port. Rejects, naming the outputs, if some did not get there. */
  close(): Promise<void>;
}

export interface Driver {
  kind: string;
  create(address: unknown, environment: LinkEnvironment): Link;
}

export function defineDriver<Address, Part>(
  kind: LinkKind<Address, Part>,
  create: (address: Address, environment: LinkEnvironment) => Link<Part>,
): Driver {
  return { kind: kind.name, create };
}

export const OFFLINE: Problem = {
  summary: 'offline in a check',
  message: 'A check uses no network. Add a simulator or server on that loopback port to the flow.',
};

export const NO_FILE: BlockStatus = { text: 'no file in a check', tone: 'off' };

export function faultStatus({ summary, message }: Problem): BlockStatus {
  return { text: summary, tone: 'fault', detail: message };
}
