import type { Clock } from './clock';
import type { LinkKind, LinkView } from './link';
import type { InputsOf, OutputsOf, Pins } from './pins';
import type { BlockSpec, Device } from './program';
import type { Migrations, Schema, Settings, SettingsOf } from './settings';
import type { Value } from './values';

/** What the editor, the help and the reference docs say about a node. */
export interface NodeDescription<S extends Schema = Schema> {
  /** The Node-RED type. Saved flows depend on it. */
  type: string;
  /** Its name in the palette. */
  title: string;
  /** A Font Awesome 4 name. */
  icon: string;
  /** One sentence: the palette's tooltip. */
  summary: string;
  /** Paragraphs of help. Text between backticks is set as code. */
  details: readonly string[];
  settings: S;
  migrations?: Migrations;
  /** A further editor in its dialog: the one of this name in `host/editor/panels`. */
  panel?: string;
  /** The label of a node that has no name. */
  label?(settings: SettingsOf<S>): string;
  /** Throws an InputError for settings that are wrong together. */
  check?(settings: SettingsOf<S>): void;
  /** It is a link to something outside. Returns the endpoint if that is on loopback, such as `modbus 5022`. */
  reaches?(settings: SettingsOf<S>): string | undefined;
}

/** A config node that several blocks share. */
export interface DeviceDescription<S extends Schema = Schema> extends NodeDescription<S> {
  /** The type of block that simulates it, and the settings with which it reaches such a block. */
  simulator: { type: string; addressOf(simulator: Settings): Partial<SettingsOf<S>> };
}

/**
 * All there is to a node type. Each deploy calls `create` anew, with the same `state` and the same outputs as before,
 * which is what makes it an online change. So whatever must outlast a scan belongs in `state`, and `state` may stem
 * from other settings than today's.
 */
export interface BlockDefinition<
  S extends Schema = Schema,
  I extends Pins = Pins,
  O extends Pins = Pins,
  State extends object = object,
> extends NodeDescription<S> {
  /** The kind of config node that it belongs to. */
  device?: DeviceDescription;
  /** Throws an InputError for settings that its device cannot meet. */
  checkDevice?(settings: SettingsOf<S>, device: Settings): void;
  inputs(settings: SettingsOf<S>): I;
  outputs(settings: SettingsOf<S>): O;
  /** Message topics beside the pins' names, with their help. */
  commands?: Readonly<Record<string, string>>;
  /** A fresh state: plain JSON data. */
  state?(): State;
  /** The keys of the state that survive a restart. */
  retained?(settings: SettingsOf<S>): readonly NoInfer<keyof State & string>[];
  /** Part of the plant: its whole state is kept, also when the control restarts. */
  simulated?: boolean;
  /**
   * It must go on while an input is bad, as a moving machine or a link must, and so answers for its own outputs. A bad
   * condition reads false, or true with `ifBad: 'stop'`. Parts of the plant and blocks with a device always do.
   */
  runsOnBadInputs?: boolean;
  /** It is a server: the endpoint at which a link `reaches` it. */
  serves?(settings: SettingsOf<S>): string;
  /** A link: the signals of the twin that it replaces, beside those that it writes. */
  replaces?(settings: SettingsOf<S>): string[];
  /** What it retains was entered by users, so starting the plant over keeps it. */
  holdsUsersWork?: boolean;
  /** The node has no input port. */
  startsFlow?: boolean;
  /** A payload that is an object or a buffer reaches `receive` as text. */
  takesJson?: boolean;
  create(context: BlockContext<SettingsOf<S>, I, O, State>): Block;
}

export interface BlockContext<S = Settings, I extends Pins = Pins, O extends Pins = Pins, State = object> {
  /** Stable across deploys and restarts. */
  id: string;
  settings: S;
  inputs: InputsOf<I>;
  outputs: OutputsOf<O>;
  state: State;
  clock: Clock;
  cell: CellServices;
  /** The names of the signals that its pins read and write. */
  signals: readonly string[];
  /** Where its inputs come from. */
  sources: BlockSpec['inputs'];
  device: Device | undefined;
  /** Sets an input that operators set too, as IEC's VAR_IN_OUT does. A wire, a force or another writer is left alone. */
  writeBack: (pin: string, value: Value) => void;
}

export interface Block {
  /** Runs once per scan: no I/O, no wall clock, no unseeded randomness, and no allocation on the usual path. */
  step: () => void;
  /** Asked for each bad input: whether the result depends on it just now. Without this, it always does. */
  needs?(pin: string): boolean;
  /** Without it the node shows its first output. */
  status?(): BlockStatus;
  /** How far a running time has come, from 0 to 1, for the editor's online view. */
  progress?(): number | undefined;
  /** Runs between scans, for a topic listed in `commands`. Throws an InputError for a bad payload. */
  command?(topic: string, payload: unknown): void;
  /** Takes the messages whose topic names no pin or command. */
  receive?(payload: unknown): void;
  /** Has a say when a message sets a pin: it calls `set` or throws, and the message is done when it resolves. */
  admit?(pin: string, set: () => void): Promise<void> | undefined;
  /** It works with something that does not follow the cell's time, so the cell cannot pause or speed up. */
  isRemote?(): boolean;
  /** A link without a driver: it has not heard the other end yet, and its timeout is not over. */
  awaitsInputs?(): boolean;
  /** A link without a driver: the process stood still, so what it has heard is old. */
  refresh?(): void;
  /** A server: an outside client is connected. */
  hasClients?(): boolean;
  /** While this holds, no simulated block of the cell shows its status. */
  hidesFaults?(): boolean;
  /** The host could not write what the block recorded. */
  recordFailed?(): void;
}

export interface BlockStatus {
  text: string;
  tone: 'on' | 'off' | 'warning' | 'fault';
  /** The cause and the remedy of a fault outside the program. It is logged when it changes. */
  detail?: string;
  /** Something that is worth a warning in the log, once. */
  notice?: string;
}

export interface CellServices {
  seed: number;
  /** The cell's one instance of a model. */
  shared<M extends Model, State extends object>(definition: ModelDefinition<M, State>): M;
  /** Queues a write as an operator would. */
  write(signal: string, value: unknown): void;
  /** What a signal will hold once the writes that wait for it are through. */
  upcoming(signal: string): Value;
  /** Asks for a link. Blocks that give the same owner and address share it. */
  link<Address, Part>(kind: LinkKind<Address, Part>, owner: string, address: Address, part: NoInfer<Part>): LinkView;
  /** Saves what the cell retains, now. `done` is called once it is on the disk, or with the reason why it is not. */
  save(done: (failure?: string) => void): void;
  /** Hands a row to the host, which appends it to a CSV file. */
  record(file: string, header: readonly string[], row: readonly Value[]): void;
  /** A hash of these blocks and of all that wires join to them. Their ids, names and places play no part. */
  fingerprint(blockIds: readonly string[]): string;
}

/** Something that blocks share within a cell. Like a block it is created anew on each deploy; its state is retained. */
export interface ModelDefinition<M extends Model = Model, State extends object = object> {
  name: string;
  state(): State;
  create(state: State, clock: Clock, cell: Pick<CellServices, 'shared'>): M;
}

export interface Model {
  /** Runs once all blocks are created. */
  link?(): void;
  /** Runs once per scan, after the blocks. */
  step?(): void;
  /** Answers a page or a scenario, between scans. Throws an InputError for a bad request. */
  ask?(request: Readonly<Record<string, unknown>>): unknown;
}

/** Checks a declaration against itself, then forgets its particular types so that lists can hold it. */
export function defineBlock<S extends Schema, I extends Pins, O extends Pins, State extends object = object>(
  definition: BlockDefinition<S, I, O, State>,
): BlockDefinition {
  return definition as unknown as BlockDefinition;
}

export function isLink({ reaches, device }: Pick<BlockDefinition, 'device'> & { reaches?: unknown }): boolean {
  return reaches !== undefined || device !== undefined;
}

/** A palette category. */
export interface Family {
  name: string;
  colour: string;
  blocks: readonly BlockDefinition[];
}

/** Block definitions by node type. */
export type Catalog = ReadonlyMap<string, BlockDefinition>;
