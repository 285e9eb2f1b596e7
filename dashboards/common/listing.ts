import { addStyles, el } from './dom';
import styles from './listing.css';

type Cell = Node | string;

/** A table to read, whose first row holds the headings. The columns from `firstNumber` on are set to the right. */
export function listing([headings = [], ...rows]: readonly (readonly Cell[])[], firstNumber: number): HTMLElement {
  addStyles('takt-listing-styles', styles);
  const row = (tag: 'th' | 'td', cells: readonly Cell[]): HTMLElement =>
    el(
      'tr',
      {},
      ...cells.map((cell, column) => el(tag, { className: column >= firstNumber ? 'takt-number' : '' }, cell)),
    );
  const table = el(
    'table',
    {},
    el('thead', {}, row('th', headings)),
    el('tbody', {}, ...rows.map((cells) => row('td', cells))),
  );
  return el('div', { className: 'takt-listing' }, table);
}
