import type { Catalog, Family } from '../core/block';
import { line } from '../line';
import { logic, monitoring, signals } from '../logic';

export const families: readonly Family[] = [signals, logic, monitoring, line];

export const catalog: Catalog = new Map(families.flatMap(({ blocks }) => blocks.map((block) => [block.type, block])));

export function paletteCategory({ name }: Pick<Family, 'name'>): string {
  return `Taktline ${name}`;
}
