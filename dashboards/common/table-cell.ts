import { parseRows, type Column } from '../../nodes/core/tables';
import { el, mark, selectOf } from './dom';

/** As typed, and so perhaps not valid. */
export type DraftRow = Record<string, unknown>;

function controlFor(
  { type, options }: Column,
  value: unknown,
  isLocked: boolean,
): HTMLInputElement | HTMLSelectElement {
  const typed = String((value as string | number | boolean | undefined) ?? '');
  if (options) return Object.assign(selectOf(Object.entries(options), typed), { disabled: isLocked });
  // A disabled tick is too faint to read.
  const lock = { ariaReadOnly: String(isLocked), onclick: () => !isLocked };
  if (type === 'bool') return el('input', { type: 'checkbox', checked: value === true, ...lock });
  return el('input', { type: 'text', value: typed, readOnly: isLocked });
}

/** A cell that edits its row in place, and marks a bad entry. */
export function cellFor(
  row: DraftRow,
  column: Column,
  rowName: string,
  isLocked: boolean,
  edited: () => void,
): HTMLElement {
  const { name, label = name, type } = column;
  const control = controlFor(column, row[name], isLocked);
  const check = (): void => {
    try {
      parseRows({ columns: [column], maxRows: 1 }, [{ [name]: row[name] }]);
      control.ariaInvalid = 'false';
    } catch {
      control.ariaInvalid = 'true';
    }
  };
  control.ariaLabel = `${label}, ${rowName}`;
  mark(control, 'type', type);
  control.oninput = (): void => {
    row[name] = type === 'bool' ? (control as HTMLInputElement).checked : control.value;
    check();
    edited();
  };
  check();
  // The label widens a checkbox's target to its whole cell.
  return el('td', { className: `takt-${type}` }, type === 'bool' ? el('label', {}, control) : control);
}
