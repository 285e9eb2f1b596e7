import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { US_PER_MS } from '../../nodes/core/clock';
import type { Engine } from '../../nodes/core/engine';
import { InputError, messageOf, quote, unknownName } from '../../nodes/core/errors';
import { InlineRunner } from '../../nodes/host/cell/runner';
import { cellNode, DEFAULT_CELL } from '../../nodes/host/flow/cell-settings';
import { settingsOf, type SavedNode, type SavedSettings } from '../../nodes/host/flow/saved';
import { unusedCoreFiles } from '../core-nodes';
import { deployFlows, embed, type Embedded, type LogEntry } from '../node-red';
import type { Scenario } from './format';
import type { Playable } from './player';
import { StandIns } from './stand-ins';

/** Nobody operates a page during a check, so its widgets cannot disturb one. */
const WIDGET_TYPE = /^ui-/;
/** A message crosses one wire in a turn. The limit is for one that goes round in a loop. */
const MAX_TURNS_PER_SCAN = 100;

export class UnknownTypes extends InputError {
  constructor(readonly failure: string) {
    super(`${failure}. Update Taktline, or export the flow again with its subflows.`);
  }
}

/** The real Node-RED runtime, with cells in virtual time and no port open. */
export class VirtualLab {
  /** What may keep a result from being exact. */
  readonly warnings = new Set<string>();
  private isIsolated = false;
  private standIns = new StandIns([]);
  private deliveries = 0;

  private constructor(
    private readonly embedded: Embedded,
    private readonly userDir: string,
  ) {
    embedded.RED.hooks.add('onReceive.taktline-check', ({ msg, destination: { id, node } }) => {
      this.deliveries++;
      this.standIns.receive(node._alias ?? id, msg);
      return this.isIsolated && embedded.host.blockNodes.has(id) ? false : undefined;
    });
  }

  /** Given the one flow that it will load, it opens sooner. */
  static async open(flow?: readonly SavedNode[]): Promise<VirtualLab> {
    const onlyFlow = flow && new StandIns(flow).flow;
    const userDir = fs.mkdtempSync(path.join(os.tmpdir(), 'taktline-check-'));
    const hasPages = onlyFlow?.some(({ type }) => WIDGET_TYPE.test(type));
    const handler =
      () =>
      ({ type, msg }: LogEntry) => {
        // The errors of our own nodes are looked at after each deploy.
        if (type !== undefined && !type.startsWith('takt-'))
          lab.warnings.add(`A node of type ${type} reported: ${messageOf(msg)}`);
      };
    const settings = {
      userDir,
      readOnly: true,
      disableEditor: true,
      credentialSecret: false,
      nodesExcludes: onlyFlow ? [...unusedCoreFiles(onlyFlow), ...(hasPages ? [] : ['node-red-dashboard'])] : [],
      logging: { check: { level: 'error', handler } },
    };
    const offline = {
      externalModules: { autoInstall: false, modules: { allowInstall: false }, palette: { allowInstall: false } },
    };
    const lab = new VirtualLab(
      await embed(
        http.createServer(),
        { ...settings, ...offline },
        { virtualTime: true, retain: false, prefersTwin: true },
      ),
      userDir,
    );
    return lab;
  }

  /** Deploys the flow into fresh cells. `inspect` sees the chosen one before a block in error is refused. */
  async load(
    flow: readonly SavedNode[],
    scenario: Pick<Scenario, 'cell' | 'seed' | 'scan' | 'isolated'>,
    inspect?: (engine: Engine) => void,
  ): Promise<Playable> {
    this.isIsolated = scenario.isolated ?? false;
    await this.deploy([]);
    this.standIns = new StandIns(flow);
    for (const type of this.standIns.types)
      this.warnings.add(`Nodes of type ${type} do not run in a check. Stand-ins take their messages, and send none.`);
    await this.deploy(this.prepare(this.standIns.flow, scenario));
    const { cells } = this.embedded.host;
    const chosen = cells.get(scenario.cell ?? '')?.runner;
    if (chosen instanceof InlineRunner) inspect?.((await chosen.opened).engine);
    const isFed = this.inspectBlocks();
    const name = scenario.cell ?? (cells.size === 1 ? [...cells.keys()][0] : undefined);
    if (cells.size === 0) throw new InputError('it has no Taktline blocks. Check a flow that has some.');
    if (name === undefined)
      throw new InputError(
        `it has several cells (${[...cells.keys()].join(', ')}). Name one with "cell:" in the scenario.`,
      );

    const all = await Promise.all(
      [...cells.values()].map(async (cell) => {
        const { runner } = cell;
        if (!(runner instanceof InlineRunner)) throw new Error('the cell is not in virtual time');
        return { name: cell.name, runner, service: await runner.opened };
      }),
    );
    for (const { block, spec } of all.flatMap(({ service }) => service.engine.running)) {
      if (block.isRemote?.())
        this.warnings.add(`${quote(spec.label)} reaches nothing, because a check uses no network.`);
    }
    const engine = all.find((cell) => cell.name === name)?.service.engine;
    if (!engine) throw unknownName('cell', name, cells.keys());
    return {
      engine,
      standIns: this.standIns,
      scan: () => {
        let told = false;
        engine.scan();
        for (const { runner, service } of all) {
          while (service.engine.clock.nowUs < engine.clock.nowUs) service.engine.scan();
          told = runner.flush(service) || told;
        }
        if (told) return this.deliverAll();
        return isFed ? nextTurn() : undefined;
      },
    };
  }

  async close(): Promise<void> {
    await this.embedded.RED.stop();
    fs.rmSync(this.userDir, { recursive: true, force: true });
  }

  /** Virtual time stands still while messages are on their way. */
  private async deliverAll(): Promise<void> {
    for (let turn = 0; turn < MAX_TURNS_PER_SCAN; turn++) {
      const before = this.deliveries;
      await nextTurn();
      if (this.deliveries === before) return;
    }
  }

  private async deploy(flows: readonly SavedNode[]): Promise<void> {
    const failure = await deployFlows(this.embedded, flows);
    if (failure !== undefined) throw new UnknownTypes(failure);
  }

  private prepare(
    flow: readonly SavedNode[],
    { cell, seed, scan }: Pick<Scenario, 'cell' | 'seed' | 'scan'>,
  ): SavedNode[] {
    const overrides = {
      ...(seed !== undefined && { seed }),
      ...(scan !== undefined && { periodMs: scan / US_PER_MS }),
    };
    const hasDefault = flow.some((node) => node.type === cellNode.type && settingsOf(node).name === DEFAULT_CELL);
    const defaultCell: SavedSettings[] = hasDefault
      ? []
      : [{ id: 'takt-default-cell', type: cellNode.type, settings: { name: DEFAULT_CELL } }];
    // An exported selection names its tab without including it, and Node-RED would not start its nodes.
    const ids = new Set(flow.map((node) => node.id));
    const tabs = [...new Set(flow.flatMap(({ z }) => (z && !ids.has(z) ? [z] : [])))].map((id) => ({
      id,
      type: 'tab',
    }));
    return [...tabs, ...flow, ...defaultCell].map((node: SavedSettings) => {
      const isChosen = node.type === cellNode.type && (cell === undefined || settingsOf(node).name === cell);
      return isChosen ? { ...node, settings: { ...settingsOf(node), ...overrides } } : node;
    });
  }

  /** Refuses a block in error. True if ordinary nodes feed blocks, and so need a turn after every scan. */
  private inspectBlocks(): boolean {
    let isFed = false;
    const { blockNodes, placements } = this.embedded.host;
    for (const [id, { error, read }] of blockNodes) {
      if (error) throw new InputError(`node ${quote(read.label)} (${id}): ${error.message}`);
      for (const { source } of placements.get(id)?.arrivals ?? []) {
        if (this.isIsolated || blockNodes.has(source.id) || WIDGET_TYPE.test(source.node.type)) continue;
        if (this.standIns.has(source.node.id)) continue;
        isFed = true;
        this.warnings.add(
          `${quote(read.label)} is fed by a node of type ${source.node.type}, which runs on wall time, so runs may differ.`,
        );
      }
    }
    return isFed;
  }
}
