// What a flow file holds. Users' flows depend on these shapes, and anything may turn up in them.
import { isRecord } from '../../core/records';

export interface SavedNode {
  id: string;
  type: string;
  name?: string;
  z?: string;
  x?: number;
  y?: number;
  /** A disabled node, and a disabled tab. */
  d?: boolean;
  disabled?: boolean;
  wires?: string[][];
  /** Link nodes. */
  links?: string[] | string;
  mode?: string;
  /** Subflows. */
  in?: SubflowPort[];
  out?: SubflowPort[];
  status?: SubflowPort;
}

export interface SubflowPort {
  wires: { id: string; port?: number }[];
}

/** Any node of ours. */
export interface SavedSettings extends SavedNode {
  version?: unknown;
  settings?: unknown;
}

/** As they were saved, unchecked. */
export function settingsOf({ settings }: SavedSettings): Record<string, unknown> {
  return isRecord(settings) ? settings : {};
}

/** Of a cell node, unchecked. */
export function cellNameOf(node: SavedSettings | null | undefined): string | undefined {
  const { name } = node ? settingsOf(node) : {};
  return typeof name === 'string' ? name : undefined;
}

export interface SavedBlock extends SavedSettings {
  /** The id of a cell node; empty for the default cell. */
  cell?: string;
  /** The id of its config node, for the blocks that have one. */
  device?: string;
  /** Names it in the bindings of other blocks. Unlike its id, it survives copying and subflows. */
  key?: string;
  pins?: Record<string, Binding>;
  /** The signal that an output writes in place of its usual one; empty for none. */
  writes?: Record<string, string>;
}

export type Binding = { invert?: boolean } & (
  WireBinding | { from: 'signal'; signal: string } | { from: 'constant'; value: unknown } | { from: 'message' }
);

export interface WireBinding {
  from: 'wire';
  key: string;
  output: string;
  /** The names of the subflow instances around the source, which tell two instances apart. */
  via?: string;
}
