import { el, selectOf } from '../../../dashboards/common/dom';
import { messageOf } from '../../core/errors';
import type { Field, Settings } from '../../core/settings';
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
export function control(
  field: Field,
  values: Record<string, unknown>,
  key: string,
  changed: () => void,
  device?: Settings,
): HTMLElement {
  const input = inputFor(field, values[key], device);
  const mark = (): void => {
    const error = errorOf(() => field.parse(standIn(field, values[key]), expandInDraft));
    input.classList.toggle('input-error', error !== '');
    input.title = error || (field.kind === 'text' && !field.isSecret ? input.value : '');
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

function inputFor(
  field: Field,
  value: unknown,
  device: Settings | undefined,
): HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement {
  if (field.kind === 'code')
    return el('textarea', { className: 'takt-code', value: String(value), rows: 18, wrap: 'off', spellcheck: false });
  if (field.kind === 'flag') return el('input', { type: 'checkbox', checked: value === true });
  if (field.isSecret) return el('input', { type: 'password', value: String(value), autocomplete: 'new-password' });
  if (!field.options)
    return Object.assign(textInput(value, field.suggestsSignals), { placeholder: field.placeholder ?? '' });
  const options = Object.entries(field.options).filter(
    ([option]) => !device || (field.deviceHas?.(option, device) ?? true),
  );
  const chosen = options.find(([option]) => option.toLowerCase() === String(value).toLowerCase())?.[0];
  // An unknown option stays in view as it is. Showing the first one would hide the error.
  return selectOf(chosen ? options : [...options, [String(value), String(value)]], chosen ?? String(value));
}

export function smallButton(icon: string, title: string, onclick: () => void, text?: string): HTMLElement {
  const properties = { type: 'button', className: 'red-ui-button red-ui-button-small', title, onclick } as const;
  return el('button', properties, el('i', { className: `fa fa-${icon}` }), text && ` ${text}`);
}
