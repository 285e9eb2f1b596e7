import { messageOf } from '../../nodes/core/errors';
import { formatValue, parseNumber } from '../../nodes/core/values';
import type { ControlView } from '../../nodes/hmi/common';
import { parseSetpoint, type setpoint } from '../../nodes/hmi/setpoint';
import { addStyles, el, mark, onChange, showText, span, symbolButton } from '../common/dom';
import { flags } from '../common/marks';
import { FASTEST_MS } from '../common/poller';
import { widget, type Chosen } from '../common/widget';
import styles from './setpoint.css';

function plain(value: number): string {
  return String(Number(value.toPrecision(12)));
}

export const mount = widget<Chosen<typeof setpoint>, ControlView>(FASTEST_MS, (settings, link) => {
  addStyles('takt-setpoint-styles', styles);
  const { min, max, step, unit } = settings;
  const label = settings.label || settings.signal;
  const input = el('input', {
    type: 'text',
    inputMode: min < 0 ? 'text' : 'decimal',
    autocomplete: 'off',
    ariaLabel: label,
  });
  const [note, marks] = [span('takt-reason'), span('takt-flags')];
  const less = symbolButton('−', 'Less', () => nudge(-step));
  const more = symbolButton('+', 'More', () => nudge(step));
  const set = el('button', { className: 'takt-button takt-main' }, 'Set');
  const element = el(
    'form',
    { className: 'takt-setpoint', ariaLabel: label },
    el('div', {}, span('takt-caption', label), marks),
    el('div', {}, less, el('label', {}, input, span('takt-faint', unit)), more, set),
    note,
  );
  /** `isDraft`: the field holds an entry that has not been sent. */
  const state = { actual: 0, isBad: false, reason: '', isDraft: false, error: '' };

  function draw(): void {
    const { actual, isBad, reason, isDraft, error } = state;
    const shown = isBad ? '' : plain(actual);
    if (!isDraft && input.value !== shown) input.value = shown;
    less.disabled = more.disabled = input.readOnly = reason !== '';
    set.disabled = !isDraft;
    input.ariaInvalid = String(error !== '');
    mark(element, 'draft', isDraft);
    mark(note, 'error', error !== '');
    const range = `${formatValue(min)} to ${formatValue(max)} ${unit}`;
    showText(note, error || reason || (isDraft ? `Not set yet; it is ${plain(actual)} ${unit}` : range));
  }

  function edit(isDraft: boolean): void {
    Object.assign(state, { isDraft, error: '' });
    draw();
  }

  function nudge(change: number): void {
    let from = state.actual;
    try {
      from = parseNumber(input.value);
    } catch {
      // From the actual value, then.
    }
    input.value = plain(Math.min(max, Math.max(min, from + change)));
    edit(true);
  }

  async function send(): Promise<void> {
    try {
      await link.ask({ action: 'set', value: parseSetpoint(settings, input.value) });
      edit(false);
    } catch (error) {
      state.error = messageOf(error);
      draw();
    }
  }

  input.oninput = (): void => edit(true);
  element.onkeydown = ({ key }): void => {
    if (key === 'Escape') edit(false);
  };
  element.onsubmit = (event): void => {
    event.preventDefault();
    if (state.isDraft) void send();
  };
  const show = onChange(({ reading, reason }: ControlView) => {
    Object.assign(state, { actual: reading.value, isBad: reading.quality === 'bad', reason });
    marks.replaceChildren(...flags(reading));
    if (reason === '') draw();
    else edit(false);
  });
  return { element, show: (view) => show({ ...view, reason: link.refusalOf('set') || view.reason }) };
});
