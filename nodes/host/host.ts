import os from 'node:os';
import path from 'node:path';
import { Gatekeeper } from '../access/gatekeeper';
import { AccountSite } from '../access/web/site';
import type { Origin } from '../core/actions';
import { InputError, messageOf, reasonOf } from '../core/errors';
import { MAX_QUEUED_WRITES } from '../core/inbox';
import type { Program } from '../core/program';
import { decodeText } from '../core/text';
import { messageLink } from '../links/message-link';
import { operate } from '../logic/operate';
import type { BlockNode } from './block-node';
import { Cell, type CellOptions } from './cell/cell';
import { claimRetainedFiles, retainedFile } from './cell/retained-files';
import { failOnExit } from './exit';
import type { CellSetup } from './flow/cell-settings';
import type { ReadDevice } from './flow/reading';
import type { SavedNode, SavedSettings } from './flow/saved';
import { traceWires, type Placement } from './flow/wiring';
import { dataDirIn } from './folders';
import { holdFarewells, missingRole, RETAINED_IGNORED } from './message-links';
import { downstream } from './pages/rules';
import { Site } from './pages/site';
import type { WidgetNode } from './pages/widget-node';
import { buildPrograms, type Programs } from './programs';
import { activeProject, eventsOf, nodeById, type Node, type Red } from './red';
import { SideThreads } from './side-threads';

/** The `taktline` entry of Node-RED's settings. */
export interface HostSettings extends Partial<CellOptions> {
  /** Every dashboard page needs a login, as under `taktline start`. */
  guardsAll?: boolean;
  /** For a program that embeds Node-RED and drives the cells, as `taktline check` does. */
  onHost?: (host: Host) => void;
}

interface Message {
  topic?: unknown;
  payload?: unknown;
  /** From an `mqtt in` node: the broker had kept it. */
  retain?: unknown;
}

interface FlowsEvent {
  config: { flows: SavedNode[] };
}

/** Not every object can cross to a thread. Where none is taken, an empty one gets the same refusal. */
function plainPayload(payload: unknown, takesJson: boolean): unknown {
  if ((typeof payload !== 'object' || payload === null) && typeof payload !== 'function') return payload;
  return !takesJson ? {} : Buffer.isBuffer(payload) ? decodeText(payload).text : JSON.stringify(payload);
}

/** Keeps the running cells in step with Node-RED's flows. Nodes come and go with each deploy; cells live on. */
export class Host {
  readonly blockNodes = new Map<string, BlockNode>();
  readonly widgetNodes = new Map<string, WidgetNode>();
  readonly cells = new Map<string, Cell>();
  placements: ReadonlyMap<string, Placement> = new Map();
  readonly options: CellOptions;
  readonly userDir: string;
  readonly site: Site;
  readonly access: Gatekeeper;
  readonly accountSite: AccountSite;
  /** Called when the cells run a new deploy. */
  onDeployed: (() => void) | undefined;
  /** Called when flows are about to start, and when they have. */
  onFlows: (() => void) | undefined;
  readonly threads: SideThreads;
  private readonly deviceNodes = new Map<string, ReadDevice>();
  private readonly cellNodes = new Map<string, SavedSettings>();
  private cellFor: Programs['cellFor'] | undefined;
  private startedConfig: unknown;
  /** False from when the flows begin to stop until they have started again. */
  private flowsRun = false;
  private shuttingDown = false;
  private listening = false;
  private instancesInError = new Set<string>();
  /** Deploys and stops, one after the other. */
  private work: Promise<void> = Promise.resolve();
  private flowsStarted: (() => void) | undefined;

  constructor(private readonly RED: Red) {
    const { userDir, taktline = {} } = RED.settings as { userDir?: string; taktline?: HostSettings };
    this.userDir = userDir ?? path.join(os.homedir(), '.node-red');
    const dataDir = dataDirIn(this.userDir);
    this.options = { virtualTime: false, dataDir, retain: true, portOffset: 0, prefersTwin: false, ...taktline };
    this.site = new Site(RED, taktline.guardsAll ?? false);
    this.access = new Gatekeeper(this.options.dataDir, (text) => RED.log.warn(`Taktline: ${text}`));
    this.accountSite = new AccountSite(this.access, () => ({
      dashboardUrl: this.site.url(this.site.rules().basePaths[0] ?? 'taktline/account'),
      editorUrl: this.site.guardsAll ? '/' : undefined,
    }));
    this.threads = new SideThreads((text) => RED.log.error(`Taktline: ${text}`));
    taktline.onHost?.(this);
  }

  /** Resolves once the cells run what was deployed last. */
  settled(): Promise<void> {
    return this.work;
  }

  /** Resolves once the servers of every cell listen as well, or have failed to. */
  async opened(): Promise<void> {
    await this.work;
    await Promise.allSettled([...this.cells.values()].map(({ runner }) => runner.call('opened')));
  }

  addDevice(node: Node, device: ReadDevice): void {
    this.track(node, this.deviceNodes, device);
  }

  addCell(node: Node, saved: SavedSettings): void {
    this.track(node, this.cellNodes, saved);
  }

  addBlock(block: BlockNode): void {
    this.track(block.node, this.blockNodes, block);
  }

  addWidget(widget: WidgetNode): void {
    this.track(widget.node, this.widgetNodes, widget);
  }

  /** Each of our nodes calls this as it starts. From the first one on, the host follows the flows. */
  join(): void {
    if (!this.listening) this.onFlows?.();
    this.listen(true);
    this.holdUntilStarted();
  }

  findCell(cellId: string | undefined): Cell | undefined {
    const setup = this.cellFor?.(cellId);
    return setup && 'name' in setup ? this.cells.get(setup.name) : undefined;
  }

  /** The running cell that a node's `cell` setting means. */
  cell(cellId: string | undefined): Cell {
    const setup = this.cellFor?.(cellId);
    if (setup && !('name' in setup)) throw new InputError(setup.message, setup.summary);
    const cell = this.findCell(cellId);
    if (!cell) throw new InputError('Its cell does not run. Give the cell some blocks, and deploy.', 'cell stopped');
    return cell;
  }

  /** As it was last started, with its disabled tabs. */
  savedFlow(): readonly SavedNode[] {
    return (this.startedConfig as FlowsEvent['config'] | undefined)?.flows ?? [];
  }

  /** Throws if the wires from an ordinary node lead to a cell in which it is another's turn. */
  requireTurnBehind(nodeId: string, origin: Origin): void {
    const start = this.placements.get(nodeId);
    for (const { id } of start ? downstream([start]) : []) {
      const block = this.blockNodes.get(id);
      const operated = block?.definition === operate ? block.read.inputs.value?.signal : undefined;
      if (block) this.findCell(block.read.saved.cell)?.requireTurn(origin, operated);
    }
  }

  /** Gives a linked cell the deploy that it has refused. */
  async applyAnyway(cell: Cell): Promise<void> {
    await cell.applyRefused();
    this.enqueue(() => this.afterDeploy());
    await this.work;
  }

  async deliver(block: BlockNode, { topic, payload, retain }: Message): Promise<void> {
    if (block.messagesUnderWay >= MAX_QUEUED_WRITES) {
      throw new InputError(`${MAX_QUEUED_WRITES} messages are on their way to this block already. Send fewer.`);
    }
    block.messagesUnderWay++;
    try {
      await this.work;
      const refusal = block.definition === messageLink ? this.refusalAtLink(block, retain === true) : undefined;
      if (refusal !== undefined) return block.warnOnce(refusal);
      const plain = plainPayload(payload, block.definition.takesJson ?? false);
      const { runner } = this.cell(block.read.saved.cell);
      await runner.call('message', block.node.id, typeof topic === 'string' ? topic : '', plain);
    } finally {
      block.messagesUnderWay--;
    }
  }

  private refusalAtLink(link: BlockNode, isRetained: boolean): string | undefined {
    if (isRetained) return RETAINED_IGNORED;
    const setup = this.cellFor?.(link.read.saved.cell);
    const refusal = setup && 'name' in setup ? missingRole(link, setup.signals) : undefined;
    return refusal === undefined || this.access.isOpen() ? undefined : refusal;
  }

  private track<T>(node: Node, registry: Map<string, T>, entry: T): void {
    registry.set(node.id, entry);
    this.join();
    node.on('close', (done: () => void) => {
      registry.delete(node.id);
      if (this.shuttingDown) void this.work.then(done);
      else done();
    });
  }

  /** A message that arrives while the flows start must meet the new program, not the old. */
  private holdUntilStarted(): void {
    if (this.flowsStarted) return;
    const started = new Promise<void>((resolve) => (this.flowsStarted = resolve));
    this.enqueue(() => started.then(() => this.deploy()));
  }

  private endHold(): void {
    this.flowsStarted?.();
    this.flowsStarted = undefined;
  }

  private readonly handlers = {
    'flows:starting': ({ config }: FlowsEvent): void => {
      this.startedConfig = config;
      this.onFlows?.();
    },
    'flows:started': ({ config }: FlowsEvent): void => {
      this.startedConfig = config;
      this.flowsRun = true;
      this.onFlows?.();
      this.holdUntilStarted();
      this.endHold();
    },
    // A deploy brings a new configuration before it stops the old nodes. A shutdown does not.
    'flows:stopping': ({ config }: FlowsEvent): void => {
      this.flowsRun = false;
      if (config === this.startedConfig) this.shutDown();
      else if ([...this.blockNodes.values()].some(({ definition }) => definition === messageLink))
        eventsOf(this.RED).once('flows:stopped', holdFarewells(this.RED));
    },
    // After a deploy that cannot start, as for a missing node type, the old program must not go on unseen.
    'runtime-event': ({ id, payload }: { id: string; payload?: { error?: string } }): void => {
      if (id !== 'runtime-state' || !payload?.error) return;
      // The host goes on listening, since the next deploy may start the flows without creating any of our nodes.
      this.flowsRun = false;
      this.endHold();
      this.enqueue(() => this.stopCells(() => true));
    },
  };

  private listen(on: boolean): void {
    if (on === this.listening) return;
    this.listening = on;
    this.shuttingDown = !on;
    for (const [event, handler] of Object.entries(this.handlers)) eventsOf(this.RED)[on ? 'on' : 'off'](event, handler);
  }

  /** Stops every cell. Node-RED does not announce a shutdown in the middle of a deploy, so an embedder calls this too. */
  shutDown(): void {
    this.listen(false);
    this.flowsRun = false;
    this.endHold();
    this.enqueue(() => this.stopCells(() => true));
    this.enqueue(() => this.threads.stop());
    this.enqueue(() => this.access.log.idle());
  }

  private enqueue(job: () => Promise<void>): void {
    this.work = this.work.then(job).catch((error: unknown) => this.RED.log.error(`Taktline: ${messageOf(error)}`));
  }

  private async deploy(): Promise<void> {
    // It waited so long that its nodes are closing. The deploy that closes them brings its own turn.
    if (!this.flowsRun) return;
    this.placements = traceWires(this.savedFlow());
    const { cellNodes, deviceNodes, blockNodes, widgetNodes, placements } = this;
    const { programs, cellFor, homeless } = buildPrograms(
      { saved: this.savedFlow(), cellNodes, deviceNodes, blockNodes, widgetNodes, placements },
      { prefersTwin: this.options.prefersTwin, linkedSetup: (id) => this.linkedSetup(id) },
    );
    this.cellFor = cellFor;
    for (const [id, problem] of homeless) this.blockNodes.get(id)?.showProblem(problem);
    const names = new Map([...programs].map(([name, { cellId }]) => [cellId, name]));
    const isRenamed = ({ id = '', name }: Cell): boolean => id !== '' && (names.get(id) ?? name) !== name;
    await this.stopCells((cell) => cell.dead || !programs.has(cell.name) || isRenamed(cell));
    await this.addCells(new Map([...programs].filter(([name]) => !this.cells.has(name))));
    await Promise.all([...programs].flatMap(([name, program]) => this.cells.get(name)?.deploy(program) ?? []));
    await this.afterDeploy();
  }

  private async addCells(starting: ReadonlyMap<string, Program>): Promise<void> {
    const { RED, options } = this;
    const project = activeProject(RED);
    if (options.retain) {
      const runningFiles = new Set([...this.cells.values()].flatMap((cell) => cell.retainedFile ?? []));
      await claimRetainedFiles(starting, runningFiles, options.dataDir, project).catch((error: unknown) =>
        RED.log.warn(
          `Taktline: The retained data of a renamed cell cannot be moved (${reasonOf(error)}). It is still stored under the old name.`,
        ),
      );
    }
    const checkWidgets = (): void => this.enqueue(() => this.checkWidgets());
    for (const name of starting.keys()) {
      const file = options.retain ? retainedFile(options.dataDir, project, name) : undefined;
      this.cells.set(
        name,
        new Cell(RED, name, file, this.blockNodes, options, this.threads, this.access.log, checkWidgets),
      );
    }
  }

  private linkedSetup(cellId: string): CellSetup | undefined {
    const setup = this.cellFor?.(cellId);
    return setup && 'name' in setup && this.cells.get(setup.name)?.hasDeviceLink ? setup : undefined;
  }

  private async afterDeploy(): Promise<void> {
    if (!this.flowsRun) return;
    this.markInstances();
    this.onDeployed?.();
    await this.checkWidgets();
  }

  /** With the new revision, open pages lay themselves out again. */
  private async checkWidgets(): Promise<void> {
    const widgets = this.flowsRun ? [...this.widgetNodes.values()] : [];
    const revision = this.RED.util.generateId();
    await Promise.all(
      widgets.map((widget) =>
        widget.check(() => this.cell(widget.saved.cell), revision, this.site.rules().sharedPathOf(widget.node.id)),
      ),
    );
  }

  private async stopCells(stops: (cell: Cell) => boolean): Promise<void> {
    const cells = [...this.cells.values()].filter(stops);
    for (const cell of cells) this.cells.delete(cell.name);
    // The outputs of all come first, since one cell's server may be the device of another.
    const confirmed = await Promise.all(cells.map(({ runner }) => runner.stopOutputs()));
    if (this.shuttingDown && confirmed.includes(false)) failOnExit();
    await Promise.all(cells.map((cell) => cell.stop()));
  }

  /** The editor shows no status from inside a subflow, so an error there appears on the instance. */
  private markInstances(): void {
    const inError = new Set<string>();
    for (const [id, { error, read }] of this.blockNodes) {
      const instance = error && this.placements.get(id)?.instances[0];
      if (!instance || inError.has(instance.id)) continue;
      inError.add(instance.id);
      nodeById(this.RED, instance.id)?.status({ fill: 'red', shape: 'ring', text: `${read.label}: ${error.summary}` });
    }
    for (const id of this.instancesInError) if (!inError.has(id)) nodeById(this.RED, id)?.status({});
    this.instancesInError = inError;
  }
}
