// The packages of the Real-Time Data Exchange.
import { bytesOf, packetOf, textOf } from './stream';
import { packed, type FieldValue, type Layout } from './values';

export const RTDE = {
  protocol: 86,
  version: 118,
  outputs: 79,
  inputs: 73,
  start: 83,
  pause: 80,
  data: 85,
  text: 77,
} as const;
export const MAX_FREQUENCY_HZ = 500;
export const NOT_FOUND = 'NOT_FOUND';
export const IN_USE = 'IN_USE';
export const LEVEL = { exception: 0, error: 1, warning: 2, info: 3 } as const;

const HEADER_BYTES = 3;

export function rtdePacket(type: number, ...payload: readonly ArrayLike<number>[]): Uint8Array {
  return packetOf(2, type, ...payload);
}

export const protocolRequest = (version: number): Uint8Array => rtdePacket(RTDE.protocol, [version >> 8, version]);

export function outputsRequest(frequencyHz: number, names: readonly string[]): Uint8Array {
  return rtdePacket(RTDE.outputs, packed('DOUBLE', frequencyHz), bytesOf(names.join()));
}

export const inputsRequest = (names: readonly string[]): Uint8Array => rtdePacket(RTDE.inputs, bytesOf(names.join()));

/** The robot's answer to a set-up. Protocol 1 has no id for outputs. */
export function recipeReply(type: number, id: number | undefined, types: readonly string[]): Uint8Array {
  return rtdePacket(type, id === undefined ? [] : [id], bytesOf(types.join()));
}

export function readRecipeReply(payload: Uint8Array): { id: number; types: string[] } {
  return { id: payload[0] ?? 0, types: textOf(payload.subarray(1)).split(',') };
}

export function dataPacket(id: number | undefined, layout: Layout, values: readonly FieldValue[]): Uint8Array {
  const packet = layout.pack(values, HEADER_BYTES + (id === undefined ? 0 : 1));
  packet[0] = packet.length >> 8;
  packet[1] = packet.length;
  packet[2] = RTDE.data;
  if (id !== undefined) packet[HEADER_BYTES] = id;
  return packet;
}

export interface TextMessage {
  text: string;
  source: string;
  level: number;
}

export function textPacket({ text, source, level }: TextMessage, protocol = 2): Uint8Array {
  const counted = (words: string): number[] => [
    Math.min(255, bytesOf(words).length),
    ...bytesOf(words).subarray(0, 255),
  ];
  return protocol === 1
    ? rtdePacket(RTDE.text, [level], bytesOf(text))
    : rtdePacket(RTDE.text, counted(text), counted(source), [level]);
}

export function readText(payload: Uint8Array): TextMessage {
  const sourceAt = 1 + (payload[0] ?? 0);
  const levelAt = sourceAt + 1 + (payload[sourceAt] ?? 0);
  const [text, source] = [payload.subarray(1, sourceAt), payload.subarray(sourceAt + 1, levelAt)];
  return { text: textOf(text), source: textOf(source), level: payload[levelAt] ?? LEVEL.info };
}
