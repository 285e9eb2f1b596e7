// The messages of the primary interface that tell what became of a script.
import { bytesOf, packetOf, textOf, viewOf, type Packet } from './stream';
import { packed } from './values';

export const PRIMARY = { state: 16, message: 20 } as const;
/** The only sign that a script was dropped because the robot is in local control. */
export const LOCAL_CONTROL_CODE = 210;

const KIND = { text: 0, version: 3, code: 6, key: 7, exception: 10 } as const;
const SOURCE_INTERPRETER = 0xfd;
const BODY_AT = 10;
const WARNING = 2;

export type Version = readonly [major: number, minor: number, bugfix: number, build: number];

export type PrimaryMessage =
  | { kind: 'text'; text: string }
  | { kind: 'version'; version: Version }
  | { kind: 'code'; code: number; text: string }
  | { kind: 'started' | 'stopped'; program: string }
  | { kind: 'exception'; line: number; column: number; text: string };

function bodyOf(message: PrimaryMessage): ArrayLike<number>[] {
  const counted = (text: string): number[] => [text.length, ...bytesOf(text)];
  switch (message.kind) {
    case 'text':
      return [[KIND.text], bytesOf(message.text)];
    case 'version': {
      const [major, minor, bugfix, build] = message.version;
      return [
        [KIND.version],
        counted('URControl'),
        [major, minor],
        packed('INT32', bugfix, build),
        bytesOf('simulated'),
      ];
    }
    case 'code':
      return [[KIND.code], packed('INT32', message.code, 0, WARNING, 0, 0), bytesOf(message.text)];
    case 'exception':
      return [[KIND.exception], packed('INT32', message.line, message.column), bytesOf(message.text)];
    default:
      return [
        [KIND.key],
        packed('INT32', 0, 0),
        counted(`PROGRAM_XXX_${message.kind.toUpperCase()}`),
        bytesOf(message.program),
      ];
  }
}

export function messagePacket(message: PrimaryMessage, timestampUs: number): Uint8Array {
  return packetOf(4, PRIMARY.message, packed('UINT64', timestampUs), [SOURCE_INTERPRETER], ...bodyOf(message));
}

/** Undefined for all that a script's sender need not know. */
export function readMessage({ type, payload }: Packet): PrimaryMessage | undefined {
  const [kind, body] = [payload[BODY_AT - 1], payload.subarray(BODY_AT)];
  if (type !== PRIMARY.message || body.length < 8) return undefined;
  const [first, second] = [viewOf(body).getInt32(0), viewOf(body).getInt32(4)];
  if (kind === KIND.exception)
    return { kind: 'exception', line: first, column: second, text: textOf(body.subarray(8)) };
  if (kind === KIND.code) return { kind: 'code', code: first, text: textOf(body.subarray(20)) };
  const textAt = 9 + (body[8] ?? 0);
  const event = /^PROGRAM_XXX_(STARTED|STOPPED)$/.exec(textOf(body.subarray(9, textAt)))?.[1];
  if (kind !== KIND.key || event === undefined) return undefined;
  return { kind: event === 'STARTED' ? 'started' : 'stopped', program: textOf(body.subarray(textAt)) };
}
