// The part of the Node-RED editor's API that we use.
import type { SavedBlock, SavedNode } from '../flow/saved';

export interface EditorNode extends SavedBlock {
  outputs?: number;
  changed?: boolean;
  dirty?: boolean;
}

interface Editor {
  nodes: {
    node(id: string): EditorNode | null | undefined;
    subflow(id: string): object | undefined;
    filterNodes(filter: { z: string }): EditorNode[];
    createCompleteNodeSet(options: { credentials: boolean }): SavedNode[];
    eachConfig(visit: (node: EditorNode) => void): void;
    id(): string;
    dirty(isDirty: boolean): void;
  };
  workspaces: { active(): string };
  events: { on(event: string, listener: () => void): void };
  editor: { validateNode(node: EditorNode): void };
  view: { redraw(): void };
}

interface JQuery {
  (selector: string): { on(event: string, listener: () => void): void };
  ajax(options: object): PromiseLike<unknown>;
}

export const { RED, $ } = window as unknown as { RED: Editor; $: JQuery };

/** Through jQuery, to which the editor adds its login and its root path. */
export async function postJson<Reply>(url: string, body: object): Promise<Reply> {
  return (await $.ajax({ url, type: 'POST', contentType: 'application/json', data: JSON.stringify(body) })) as Reply;
}
