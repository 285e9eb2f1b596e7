import type { Point } from './place';

export const PUCK_RADIUS_MM = 20;
export const PUCK_DIAMETER_MM = 2 * PUCK_RADIUS_MM;
/** How far off centre a gripper, pocket or tool still takes a puck. */
export const CATCH_MM = 12;

export const PUCK_KINDS = {
  red: { material: 'plastic', heightMm: 20, colour: '#d6352b' },
  blue: { material: 'plastic', heightMm: 20, colour: '#2563d9' },
  black: { material: 'plastic', heightMm: 20, colour: '#24262a' },
  aluminium: { material: 'aluminium', heightMm: 25, colour: '#dfe3e8' },
} as const;

export type PuckKind = keyof typeof PUCK_KINDS;

export const MARKS = ['drilled', 'stamped', 'blown'] as const;
export type Mark = (typeof MARKS)[number];

export interface Puck extends Point {
  id: number;
  kind: PuckKind;
  /** Above the deck on which pucks travel. */
  riseMm: number;
  /** The name of the part that bears it, and its pocket or gripper there. */
  carrier: string;
  slot: number;
  /** It has left its magazine, and counts. */
  fed: boolean;
  /** An ejector has hold of it, so a belt slips under it. */
  pushed: boolean;
  marks: Mark[];
  /** The mark that a tool is making, and how long it has worked on it. */
  workMark: string;
  workS: number;
}

export function describePuck({ kind, marks }: Pick<Puck, 'kind' | 'marks'>): string {
  const name = kind === 'aluminium' ? 'aluminium puck' : `${kind} plastic puck`;
  return marks.length === 0 ? name : `${name} (${marks.join(', ')})`;
}

/** Other marks may lie between the wanted ones. */
export function hasMarksInOrder(puck: Pick<Puck, 'marks'>, wanted: readonly Mark[]): boolean {
  return puck.marks.reduce((found, mark) => (mark === wanted[found] ? found + 1 : found), 0) === wanted.length;
}
