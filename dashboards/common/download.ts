import { csvLines } from '../../nodes/core/csv';
import { BYTE_ORDER_MARK } from '../../nodes/core/text';
import { el } from './dom';

export function download(fileName: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  el('a', { href, download: fileName }).click();
  URL.revokeObjectURL(href);
}

export async function downloadCsv(name: string, rows: readonly (readonly unknown[])[]): Promise<void> {
  download(`${name}.csv`, BYTE_ORDER_MARK + (await csvLines(rows)), 'text/csv');
}
