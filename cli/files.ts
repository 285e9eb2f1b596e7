import fs from 'node:fs';
import { InputError, messageOf, reasonOf, within } from '../nodes/core/errors';
import { isRecord } from '../nodes/core/records';
import { decodeText } from '../nodes/core/text';
import type { SavedNode } from '../nodes/host/flow/saved';

const BYTES_PER_MB = 1024 * 1024;
const MAX_FLOW_MB = 50;

/** Reads a text file in any encoding that editors commonly save. */
export function readText(file: string, maxMb: number): string {
  try {
    if (fs.statSync(file).size > maxMb * BYTES_PER_MB)
      throw new InputError(`${file} is larger than ${maxMb} MB. Split it.`);
    return decode(fs.readFileSync(file), file).replace(/\r\n?/g, '\n');
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`${file} cannot be read (${reasonOf(error)}). Check the path.`);
  }
}

function decode(bytes: Buffer, file: string): string {
  const { text, isGuess } = decodeText(bytes);
  if (isGuess)
    console.error(
      `warning: ${file} is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8.`,
    );
  return text;
}

/** Reads a flow as the editor exports it, or as Node-RED's API returns it. */
export function readFlow(file: string): SavedNode[] {
  const text = readText(file, MAX_FLOW_MB);
  return within(file, () => {
    let content: unknown;
    try {
      content = JSON.parse(text);
    } catch (error) {
      throw new InputError(`it is not JSON (${messageOf(error)}). Export the flow from the editor again.`);
    }
    return flowOf(content);
  });
}

export function flowOf(content: unknown): SavedNode[] {
  const nodes = isRecord(content) ? content.flows : content;
  if (Array.isArray(nodes) && nodes.every(isNode)) return nodes;
  throw new InputError('it is no list of nodes. Export the flow from the editor again.');
}

function isNode(node: unknown): node is SavedNode {
  if (!isRecord(node) || typeof node.id !== 'string' || typeof node.type !== 'string') return false;
  return node.wires === undefined || (Array.isArray(node.wires) && node.wires.every(Array.isArray));
}
