import { csvLines } from '../../nodes/core/csv';
import { BYTE_ORDER_MARK } from '../../nodes/core/text';
import { button, el } from './dom';

type Rows = readonly (readonly unknown[])[];

export function download(fileName: string, text: string, type: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  el('a', { href, download: fileName }).click();
  URL.revokeObjectURL(href);
}

export async function downloadCsv(name: string, rows: Rows): Promise<void> {
  download(`${name}.csv`, BYTE_ORDER_MARK + (await csvLines(rows)), 'text/csv');
}

/** `rows` is asked at the time of the click. */
export function csvButton(label: string, title: string, fileName: string, rows: () => Rows): HTMLButtonElement {
  return button(label, () => void downloadCsv(fileName, rows()), title);
}
