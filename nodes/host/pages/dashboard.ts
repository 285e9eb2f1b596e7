// The part of Dashboard 2 and its socket.io server that we use. None of it is a public interface, so it is checked.
import type { IncomingHttpHeaders } from 'node:http';
import { visitorAt, type Visitor } from '../../access/visitor';
import type { Node } from '../red';

export type Packet = [event: unknown, ...parameters: unknown[]];

export interface Socket {
  conn: { readyState: string };
  handshake: { address: string; headers: IncomingHttpHeaders };
  emit(event: string, ...parameters: unknown[]): boolean;
  use(middleware: (packet: Packet, next: () => void) => void): void;
  listeners(event: string): ((...parameters: unknown[]) => unknown)[];
}

export interface SocketServer {
  use(middleware: (socket: Socket, next: (error?: Error) => void) => void): void;
  listeners(event: 'connection'): unknown[];
  sockets: { sockets: Map<string, Socket> };
}

export interface StockWidget {
  id: string;
  type: string;
  props: Record<string, unknown>;
  hooks?: { onSocket?: Record<string, unknown> };
}

/** What a browser gets when it connects, and after each deploy. All by id. */
export interface UiConfig {
  pages: Record<string, { visible?: boolean }>;
  groups: Record<string, { page: string }>;
  widgets: Record<string, object>;
}

export interface Base {
  uiShared: { ioServer: SocketServer };
  ui: { widgets: Map<string, StockWidget> };
  requestEmitConfig(): void;
}

export interface Group {
  register?(node: Node, config: object, hooks: object): void;
}

export function isSupported(node: unknown): node is Base {
  const base = node as {
    uiShared?: { ioServer?: { use?: unknown; sockets?: { sockets?: unknown } } } | null;
    ui?: { widgets?: unknown };
    requestEmitConfig?: unknown;
  };
  const server = base.uiShared?.ioServer;
  const hasMaps = server?.sockets?.sockets instanceof Map && base.ui?.widgets instanceof Map;
  return hasMaps && typeof server.use === 'function' && typeof base.requestEmitConfig === 'function';
}

export function visitorOn({ handshake }: Socket): Visitor {
  return visitorAt(handshake.address, handshake.headers);
}

/** Dashboard 2 takes a widget of a type that it does not know for a template. Ours only loads a module. */
export function template(moduleUrl: string): string {
  return `<template><div ref="root" style="height: 100%"></div></template>
<script>
export default {
  async mounted() {
    const loaded = await import(${JSON.stringify(moduleUrl)}).catch(() => undefined);
    const { root } = this.$refs;
    if (root && loaded) this.widget = loaded.mount(root, this.$socket, this.id);
    else if (root) root.textContent = 'This widget could not be loaded. Reload the page.';
  },
  unmounted() {
    this.widget?.dispose();
  }
}
</script>`;
}
