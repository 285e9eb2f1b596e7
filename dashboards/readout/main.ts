import type { ReadoutSettings, ReadoutView } from '../../nodes/hmi/readout';
import { el, onChange, span } from '../common/dom';
import { flags } from '../common/marks';
import { FASTEST_MS } from '../common/poller';
import { widget } from '../common/widget';

export const mount = widget<ReadoutSettings, ReadoutView>(FASTEST_MS, ({ label, signal }) => {
  const value = el('div', { className: 'takt-value' });
  const caption = span('takt-caption', label || signal);
  return {
    element: el('div', { className: 'takt-readout', role: 'group', ariaLabel: label || signal }, caption, value),
    show: onChange((view: ReadoutView) =>
      value.replaceChildren(el('strong', { className: view.isWords ? 'takt-words' : '' }, view.text), ...flags(view)),
    ),
  };
});
