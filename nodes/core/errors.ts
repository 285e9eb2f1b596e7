/** Something a user gave us is wrong. The message names the cause and the remedy; the summary fits a node's status. */
export class InputError extends Error {
  constructor(
    message: string,
    readonly summary: string = 'bad input',
  ) {
    super(message);
  }
}

/** What keeps a block from running, or deserves a look. */
export interface Problem {
  summary: string;
  message: string;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function problemOf(error: unknown): Problem {
  if (error instanceof InputError) return { summary: error.summary, message: error.message };
  return { summary: 'internal error', message: `Internal error, please report it: ${messageOf(error)}` };
}

const MAX_QUOTED_LENGTH = 60;

/** A user's value as an error message shows it: on one line and of bounded length. */
export function quote(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return String(value);
  if (typeof value !== 'string') return `a ${typeof value}`;
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
}

/** The error for a name that is not among `known`, with the nearest one suggested. */
export function unknownName(kind: string, name: string, known: Iterable<string>): InputError {
  const typed = name.slice(0, MAX_QUOTED_LENGTH * 2).toLowerCase();
  let nearest: string | undefined;
  let leastEdits = Infinity;
  for (const candidate of known) {
    const edits = editDistance(typed, candidate.toLowerCase());
    if (edits < leastEdits) [nearest, leastEdits] = [candidate, edits];
  }
  const hint = nearest === undefined ? 'There are none here.' : `Did you mean ${quote(nearest)}?`;
  return new InputError(`Unknown ${kind} ${quote(name)}. ${hint}`, `unknown ${kind}`);
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = (above[column] ?? 0) + (from[line] === to[column] ? 0 : 1);
      row.push(Math.min(replace, (above[column + 1] ?? 0) + 1, (row[column] ?? 0) + 1));
    }
    above = row;
  }
  return above[to.length] ?? 0;
}

/** Runs `read`, and says where a bad value was found. */
export function within<T>(place: string, read: () => T, summary?: string): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${place}: ${error.message}`, summary ?? error.summary);
  }
}

/** Of an error of the file system, the words alone: `no such file or directory`. */
export function reasonOf(error: unknown): string {
  return /^[A-Z]+: ([^,]+)/.exec(messageOf(error))?.[1] ?? messageOf(error);
}
