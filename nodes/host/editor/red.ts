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
    id(): string;
    dirty(isDirty: boolean): void;
  };
  workspaces: { active(): string };
  events: { on(event: string, listener: () => void): void };
  editor: { validateNode(node: EditorNode): void };
  view: { redraw(): void };
}

export const RED = (window as unknown as { RED: Editor }).RED;
