import type { StateSettings, StateView } from '../../nodes/hmi/state';
import { el, mark, onChange, span } from '../common/dom';
import { flags } from '../common/marks';
import { FASTEST_MS } from '../common/poller';
import { widget } from '../common/widget';

export const mount = widget<StateSettings, StateView>(FASTEST_MS, ({ label }) => {
  const element = el('div', { className: 'takt-state', role: 'status', ariaLabel: label || 'State' });
  const show = onChange((view: StateView) => {
    mark(element, 'tone', view.tone);
    element.replaceChildren(span('takt-caption', label), el('strong', {}, view.text), ...flags(view));
  });
  return { element, show };
});
