import { el, selectOf } from '../../../dashboards/common/dom';
import { messageOf } from '../../core/errors';
import { initialSettings, type Field, type Schema } from '../../core/settings';
import { isRecord } from '../../core/records';
import { parseNumber } from '../../core/values';
import { expandInDraft, standIn } from './draft';

export const SIGNAL_LIST_ID = 'takt-signal-names';

/** Sets text between backticks as code. */
export function prose(text: string): (Node | string)[] {
  return text.split('`').map((piece, index) => (index % 2 === 1 ? el('code', {}, piece) : piece));
}

export function errorOf(check: () => unknown): string {
  try {
    check();
    return '';
  } catch (error) {
    return messageOf(error);
  }
}

/** What is typed is saved as a number if it is one, and otherwise as it is, so that nothing is lost. */
export function numberOrText(text: string): number | string {
  return errorOf(() => parseNumber(text)) === '' ? parseNumber(text) : text;
}

export function textInput(value: unknown, suggestsSignals = false): HTMLInputElement {
  const text =
    typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
  const input = el('input', { type: 'text', value: text, autocomplete: 'off', spellcheck: false });
  if (suggestsSignals) input.setAttribute('list', SIGNAL_LIST_ID);
  return input;
}

/** The control for one setting. It edits `values[key]` in place. */
export function control(field: Field, values: Record<string, unknown>, key: string, changed: () => void): HTMLElement {
  if (field.columns) return table(field, field.columns, values, key, changed);
  const input = inputFor(field, values[key]);
  const mark = (): void => {
    const error = errorOf(() => field.parse(standIn(field, values[key]), expandInDraft));
    input.classList.toggle('input-error', error !== '');
    input.title = error || (field.kind === 'text' ? input.value : '');
  };
  input.ariaLabel = field.label;
  input.addEventListener('input', () => {
    if (field.kind === 'flag') values[key] = (input as HTMLInputElement).checked;
    else values[key] = field.kind === 'number' ? numberOrText(input.value) : input.value;
    mark();
    changed();
  });
  mark();
  return input;
}

function inputFor(field: Field, value: unknown): HTMLInputElement | HTMLSelectElement {
  if (field.kind === 'flag') return el('input', { type: 'checkbox', checked: value === true });
  if (!field.options) return textInput(value, field.suggestsSignals);
  const options = Object.entries(field.options);
  const chosen = options.find(([option]) => option.toLowerCase() === String(value).toLowerCase())?.[0];
  // An unknown option stays in view as it is. Showing the first one would hide the error.
  return selectOf(chosen ? options : [...options, [String(value), String(value)]], chosen ?? String(value));
}

function table(
  field: Field,
  columns: Schema,
  values: Record<string, unknown>,
  key: string,
  changed: () => void,
): HTMLElement {
  const saved = values[key];
  const rows = (Array.isArray(saved) ? saved : []).map((row) => ({
    ...initialSettings(columns),
    ...(isRecord(row) && row),
  }));
  values[key] = rows;
  const body = el('tbody');
  const button = (icon: string, title: string, act: () => void): HTMLElement => {
    const onclick = (): void => {
      act();
      render();
      changed();
    };
    return el(
      'button',
      { type: 'button', className: 'red-ui-button red-ui-button-small', title, onclick },
      el('i', { className: `fa fa-${icon}` }),
    );
  };

  function render(): void {
    body.replaceChildren(
      ...rows.map((row, index) =>
        el(
          'tr',
          {},
          el('th', {}, String(index + 1)),
          ...Object.entries(columns).map(([name, column]) => el('td', {}, control(column, row, name, changed))),
          el(
            'td',
            {},
            button('arrow-up', 'Move up', () => rows.splice(Math.max(0, index - 1), 0, ...rows.splice(index, 1))),
            button('remove', 'Delete row', () => rows.splice(index, 1)),
          ),
        ),
      ),
    );
  }

  render();
  const totalWeight = Object.values(columns).reduce((sum, { weight = 1 }) => sum + weight, 0);
  const headings = Object.values(columns).map(({ label, unit, help, weight = 1 }) => {
    const heading = el('th', { title: help.replaceAll('`', '') }, unit ? `${label} (${unit})` : label);
    heading.style.width = `${(88 * weight) / totalWeight}%`;
    return heading;
  });
  const add = button('plus', `Add a row to ${field.label}`, () => rows.push(initialSettings(columns)));
  add.append(' add');
  const head = el(
    'tr',
    {},
    el('th', { className: 'takt-index' }),
    ...headings,
    el('th', { className: 'takt-row-buttons' }),
  );
  return el('div', {}, el('table', { className: 'takt-table' }, el('thead', {}, head), body), add);
}
