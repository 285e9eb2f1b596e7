import type { EventEmitter } from 'node:events';
import fs from 'node:fs';
import type { RequestListener, Server } from 'node:http';
import path from 'node:path';
import { InputError } from '../nodes/core/errors';
import type { SavedSettings } from '../nodes/host/flow/saved';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import type { Host, HostSettings } from '../nodes/host/host';
import { DASHBOARD_PACKAGE } from '../nodes/host/pages/dashboard-package';
import { storageFor } from './data-folder/storage';
import { xmlText } from './reports';

const NOTICE_MS = 20_000;

interface ReceiveEvent {
  msg: unknown;
  /** In a subflow, `_alias` is the node's id in the flow file. */
  destination: { id: string; node: { _alias?: string } };
}

/** The part of Node-RED's embedding API that we use. */
export interface NodeRed {
  init(server: Server, settings: object): void;
  start(): Promise<void>;
  stop(): Promise<void>;
  events: EventEmitter;
  httpAdmin: RequestListener & { use(handler: unknown): void };
  httpNode: RequestListener;
  hooks: { add(name: string, hook: (event: ReceiveEvent) => false | undefined): void };
  nodes: { getNode(id: string): EventEmitter & { receive(message: object): void } };
  runtime: {
    flows: {
      getFlows(options: object): Promise<{ flows: SavedSettings[] }>;
      setFlows(options: { flows: { flows: readonly object[] }; deploymentType: string }): Promise<unknown>;
    };
  };
}

export interface Embedded {
  RED: NodeRed;
  host: Host;
  /** Why the stored flows did not start, if they did not. */
  failure: string | undefined;
}

export interface LogEntry {
  /** Of the node that it is about, if any. */
  type?: string;
  id?: string;
  name?: string;
  msg: unknown;
}

interface RuntimeEvent {
  id: string;
  payload?: { state?: string; error?: string; types?: string[] };
}

function folderOf(peer: string): string {
  const folder = require.resolve
    .paths(peer)
    ?.map((modules) => path.join(modules, peer))
    .find((candidate) => fs.existsSync(candidate));
  if (folder === undefined)
    throw new InputError(`${peer} is not installed. Run: npm install ${peer === 'node-red' ? 'node-red@4' : peer}`);
  return folder;
}

/** Resolves when flows have next started, or to the reason why they cannot. */
function flowsStarted(RED: NodeRed): Promise<string | undefined> {
  return new Promise((resolve) => {
    const listener = ({ id, payload }: RuntimeEvent): void => {
      if (id !== 'runtime-state' || !(payload?.state === 'start' || payload?.error)) return;
      RED.events.off('runtime-event', listener);
      resolve(payload.types ? `it uses unknown node types: ${payload.types.join(', ')}` : payload.error);
    };
    RED.events.on('runtime-event', listener);
  });
}

/** Starts Node-RED in this process with this pack and Dashboard 2. It can be done once per process. */
export async function embed(
  server: Server,
  settings: { userDir: string } & Record<string, unknown>,
  taktline: HostSettings = {},
): Promise<Embedded> {
  const nodesDir = [PACKAGE_ROOT, folderOf(DASHBOARD_PACKAGE)];
  const RED = ((await import(require.resolve(folderOf('node-red')))) as { default: NodeRed }).default;
  let host: Host | undefined;
  RED.init(server, {
    nodesDir,
    // With a bare name, Node-RED would prefer a file of that name in the current folder.
    flowFile: path.resolve(settings.userDir, 'flows.json'),
    ...(!settings.readOnly && { storageModule: await storageFor(settings.userDir, folderOf('node-red')) }),
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    telemetry: { enabled: false },
    ...settings,
    taktline: { ...taktline, onHost: (created: Host) => (host = created) },
  });
  const started = flowsStarted(RED);
  await RED.start();
  const failure = await started;
  if (!host)
    throw new InputError('Node-RED did not load Taktline. Enable it in the palette manager, or build it again.');
  await host.settled();
  return { RED, host, failure };
}

/** Shows texts in each editor that is opened. */
export function notifyEditors(RED: NodeRed, texts: readonly string[]): void {
  const text = texts.map((each) => `<p>${xmlText(each)}</p>`).join('');
  const payload = { type: 'warning', text, timeout: NOTICE_MS };
  if (texts.length > 0) RED.events.emit('runtime-event', { id: 'taktline-notices', payload, retain: true });
}

/** Resolves once the cells run the flow, or to the reason why it cannot start. */
export async function deployFlows(
  { RED, host }: Embedded,
  flows: readonly object[],
  deploymentType: 'full' | 'nodes' = 'full',
): Promise<string | undefined> {
  const started = flowsStarted(RED);
  await RED.runtime.flows.setFlows({ flows: { flows }, deploymentType });
  const failure = await started;
  await host.settled();
  return failure;
}
