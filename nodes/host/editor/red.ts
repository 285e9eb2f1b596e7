// The part of the Node-RED editor's API that we use.
import { isRecord } from '../../core/records';
import type { SavedBlock, SavedNode } from '../flow/saved';

export interface EditorNode extends SavedBlock {
  outputs?: number;
  /** A widget's dashboard group. */
  group?: string;
  /** Of a dashboard or one of its pages. */
  path?: string;
  order?: number | string;
  changed?: boolean;
  dirty?: boolean;
}

interface Editor {
  nodes: {
    node(id: string): EditorNode | null | undefined;
    subflow(id: string): object | undefined;
    filterNodes(filter: { z: string }): EditorNode[];
    createCompleteNodeSet(options: { credentials: boolean }): SavedNode[];
    eachNode(visit: (node: EditorNode) => boolean): void;
    eachConfig(visit: (node: EditorNode) => void): void;
    getWorkspaceOrder(): string[];
    workspace(id: string): { id: string; label: string } | undefined;
    id(): string;
    add(node: EditorNode): void;
    import(nodes: unknown, options?: object): unknown;
    getType(type: string): { defaults: Record<string, { value?: unknown }> } | undefined;
    dirty(isDirty?: boolean): boolean;
  };
  history: { push(step: { t: 'add'; nodes: string[]; dirty: boolean }): void };
  workspaces: { active(): string };
  events: { on(event: string, listener: (subject: { id: string }) => void): void };
  editor: { validateNode(node: EditorNode): void; editConfig(property: string, type: string, id: string): void };
  view: { redraw(): void; reveal(id: string): void; selection(): { nodes?: EditorNode[] } };
  sidebar: { addTab(options: object): void; removeTab(id: string): void; show(id: string): void };
  statusBar: { add(options: { id: string; align: 'left'; element: unknown }): void };
  notify(content: HTMLElement, options: object): { close(): void };
}

interface JQuery {
  (selector: string | HTMLElement): { on(event: string, listener: () => void): void };
  ajax(options: object): PromiseLike<unknown>;
}

export const { RED, $ } = window as unknown as { RED: Editor; $: JQuery };

/** Through jQuery, to which the editor adds its login and its root path. */
export async function postJson<Reply>(url: string, body: object, timeout = 0): Promise<Reply> {
  return (await $.ajax({
    url,
    type: 'POST',
    contentType: 'application/json',
    data: JSON.stringify(body),
    timeout,
  })) as Reply;
}

const REPLY_TIMEOUT_MS = 5000;

/** For routes that answer with `{ result }`, or with `{ error }` and an error status. */
export async function askServer<Result>(url: string, body: object, timeoutMs = REPLY_TIMEOUT_MS): Promise<Result> {
  try {
    return (await postJson<{ result: Result }>(url, body, timeoutMs)).result;
  } catch (failure) {
    const { status, responseJSON } = isRecord(failure) ? failure : {};
    const general =
      status === 401
        ? 'Your login does not allow that, or has ended. Reload the editor.'
        : 'No answer from the server.';
    throw new Error(isRecord(responseJSON) && typeof responseJSON.error === 'string' ? responseJSON.error : general, {
      cause: failure,
    });
  }
}
