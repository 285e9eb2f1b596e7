// Our widgets on Dashboard 2. It takes a type that it does not know for a template, which here only loads our module.
import path from 'node:path';
import type { NodeDef } from 'node-red';
import { InputError, messageOf, problemOf } from '../core/errors';
import { isRecord } from '../core/records';
import { widgets } from '../hmi';
import { WIDGET_EVENT, type CellAccess, type WidgetDefinition, type WidgetReply } from '../hmi/widget';
import type { Cell } from './cell/cell';
import { readSettings } from './flow/reading';
import type { SavedBlock } from './flow/saved';
import type { Host } from './host';
import { nodeById, type Node, type Red } from './red';

const ASSETS_ROUTE = 'taktline/assets';
const ASSETS_FOLDER = path.join(__dirname, '../../browser');
/** A page has a few requests under way. One with more than this gets a quick refusal. */
const MAX_REQUESTS_PER_SOCKET = 32;

interface Socket {
  on(event: string, listener: (...parameters: unknown[]) => void): void;
  listenerCount(event: string): number;
}

interface SocketServer {
  on(event: 'connection', listener: (socket: Socket) => void): void;
  listeners(event: 'connection'): unknown[];
  sockets: { sockets: Map<string, Socket> };
}

interface DashboardGroup {
  register?(node: Node, config: object, hooks: object): void;
  getBase(): { uiShared?: { ioServer?: SocketServer } };
}

type Answer = (request: Record<string, unknown>) => Promise<unknown>;

export function registerWidgets(RED: Red, host: Host): void {
  const answers = new Map<string, Answer>();
  const serveSocket = (socket: Socket): void => listenTo(socket, answers);

  RED.httpNode.get(`/${ASSETS_ROUTE}/:file`, (request, response) => {
    response.sendFile(request.params.file, { root: ASSETS_FOLDER }, (error?: Error) => {
      if (error && !response.headersSent) response.sendStatus(404);
    });
  });

  for (const definition of widgets) {
    RED.nodes.registerType(definition.type, function (this: Node, saved: NodeDef & SavedBlock & { group?: string }) {
      RED.nodes.createNode(this, saved);
      try {
        const settings = readSettings(definition, saved);
        const group = nodeById(RED, saved.group ?? '') as DashboardGroup | null;
        if (!group?.register)
          throw new InputError('Its dashboard group is missing. Choose one in its dialog.', 'group is missing');
        const format = template(definition, RED.settings.httpNodeRoot || '/');
        group.register(this, { ...saved, settings, format, templateScope: 'local', passthru: false }, {});

        // The dashboard's own handlers are lost on some deploys, so ours go straight on its sockets, once.
        const server = group.getBase().uiShared?.ioServer;
        if (!server)
          throw new InputError('This version of Dashboard 2 is not supported. Install 1.31.', 'no dashboard');
        if (!server.listeners('connection').includes(serveSocket)) server.on('connection', serveSocket);
        server.sockets.sockets.forEach(serveSocket);

        answers.set(this.id, (request) => definition.answer(request, accessTo(host.cell(saved.cell)), settings));
        this.on('close', () => answers.delete(this.id));
        host.follow(this, () => showCell(this, () => host.cell(saved.cell)));
      } catch (error) {
        showError(this, error);
      }
    });
  }
}

function showCell(node: Node, findCell: () => Cell): void {
  try {
    node.status({ fill: 'green', shape: 'dot', text: `cell ${findCell().name}` });
  } catch (error) {
    showError(node, error);
  }
}

function showError(node: Node, error: unknown): void {
  const { summary, message } = problemOf(error);
  node.status({ fill: 'red', shape: 'ring', text: summary });
  node.error(message);
}

function accessTo({ runner, revision }: Cell): CellAccess {
  return {
    revision,
    ask: (model, request) => runner.call('ask', model, request),
    signals: (names) => runner.call('signals', names),
    time: (command) => runner.call('time', command),
    startOver: () => runner.call('startOver'),
  };
}

/** Anything may arrive here, so nothing is taken on trust. */
function listenTo(socket: Socket, answers: ReadonlyMap<string, Answer>): void {
  if (socket.listenerCount(WIDGET_EVENT) > 0) return;
  let underWay = 0;

  async function answer(id: unknown, request: unknown): Promise<WidgetReply> {
    try {
      const answerFor = typeof id === 'string' ? answers.get(id) : undefined;
      if (++underWay > MAX_REQUESTS_PER_SOCKET) return { error: 'Too many requests at once. Wait for the replies.' };
      if (!answerFor || !isRecord(request)) return { error: 'This widget is not deployed.' };
      return { result: await answerFor(request) };
    } catch (error) {
      return { error: messageOf(error) };
    } finally {
      underWay--;
    }
  }

  socket.on(WIDGET_EVENT, (id, request, acknowledge) => {
    if (typeof acknowledge === 'function') void answer(id, request).then(acknowledge as (reply: WidgetReply) => void);
  });
}

function template({ module }: WidgetDefinition, httpNodeRoot: string): string {
  const url = JSON.stringify(path.posix.join('/', httpNodeRoot, ASSETS_ROUTE, `${module}.js`));
  return `<template><div ref="root" style="height: 100%"></div></template>
<script>
export default {
  async mounted() {
    const { mount } = await import(${url});
    if (this.$refs.root) this.widget = mount(this.$refs.root, this.$socket, this.id);
  },
  unmounted() {
    this.widget?.dispose();
  }
}
</script>`;
}
