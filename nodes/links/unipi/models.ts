// What each Unipi has. A group is one microcontroller, with its own watchdog and stored defaults.
import { InputError, quote } from '../../core/errors';

export const KINDS = ['DI', 'DO', 'RO', 'AI', 'AO', 'LED'] as const;
export type Kind = (typeof KINDS)[number];

export interface Point {
  kind: Kind;
  group: number;
  /** From 1, as printed. */
  number: number;
}

export interface Group {
  /** The board's type, as its firmware reports it. */
  boardId: number;
  counts: Readonly<Partial<Record<Kind, number>>>;
}

const BASE: Group = { boardId: 0, counts: { DI: 4, DO: 4, AI: 1, AO: 1, LED: 4 } };
const SMALL: Group = { boardId: 1, counts: { DI: 8, RO: 8 } };
const LARGE: Group = { boardId: 8, counts: { DI: 16, RO: 14 } };

export const MODELS = {
  S103: [BASE],
  M103: [BASE, SMALL],
  M203: [BASE, LARGE],
  M205: [BASE, LARGE],
  L203: [BASE, LARGE, LARGE],
} as const satisfies Record<string, readonly Group[]>;
export type Model = keyof typeof MODELS;

export function groupsOf(model: Model): readonly Group[] {
  return MODELS[model];
}

export function inputCount({ counts }: Group): number {
  return counts.DI ?? 0;
}

export function outputCount({ counts }: Group): number {
  return counts.DO ?? counts.RO ?? 0;
}

export function isAnalog({ kind }: Point): boolean {
  return kind === 'AI' || kind === 'AO';
}

export function isOutput({ kind }: Point): boolean {
  return kind !== 'DI' && kind !== 'AI';
}

export function labelOf({ kind, group, number }: Point): string {
  return `${kind} ${group}.${number}`;
}

export function pointsOf(model: Model): Point[] {
  return KINDS.flatMap((kind) =>
    groupsOf(model).flatMap(({ counts }, index) =>
      Array.from({ length: counts[kind] ?? 0 }, (_, before) => ({ kind, group: index + 1, number: before + 1 })),
    ),
  );
}

/** Takes the printed label, and the spellings of EVOK and SysFS: `DI 2.1`, `di 2_01`, `di_2_01`, `DI2.1`. */
export function parsePoint(text: string): Point {
  const [, name = '', group, number] = /^([a-z]+)[\s_]*(\d)[._,](\d{1,2})$/i.exec(text.trim()) ?? [];
  const kind = KINDS.find((known) => known === name.toUpperCase());
  if (!kind) throw new InputError(`${quote(text)} is no point; write its label, such as DI 1.1 or RO 2.3.`);
  return { kind, group: Number(group), number: Number(number) };
}

export function hasPoint(model: Model, { kind, group, number }: Point): boolean {
  return number >= 1 && number <= (groupsOf(model)[group - 1]?.counts[kind] ?? 0);
}

export function requirePoint(model: Model, point: Point): void {
  if (hasPoint(model, point)) return;
  const ranges = groupsOf(model).flatMap(({ counts }, index) => {
    const [count, group] = [counts[point.kind], index + 1];
    return count ? `${point.kind} ${group}.1${count > 1 ? ` to ${group}.${count}` : ''}` : [];
  });
  const remedy = ranges.length > 0 ? `choose from ${ranges.join(', ')}` : 'choose another point or model';
  throw new InputError(`the ${model} has no ${labelOf(point)}; ${remedy}.`, `no ${labelOf(point)} on the ${model}`);
}
