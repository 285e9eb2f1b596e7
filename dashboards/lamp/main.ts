import type { SignalReading } from '../../nodes/core/signals';
import type { lamp } from '../../nodes/hmi/lamp';
import { addStyles, el, mark, onChange, span } from '../common/dom';
import { flags } from '../common/marks';
import { FASTEST_MS } from '../common/poller';
import { widget, type Chosen } from '../common/widget';
import styles from './lamp.css';

export const mount = widget<Chosen<typeof lamp>, SignalReading>(FASTEST_MS, ({ label, signal, invert, tone }) => {
  addStyles('takt-lamp-styles', styles);
  const element = el('div', { className: 'takt-lamp', role: 'group', ariaLabel: label || signal });
  const show = onChange((reading: SignalReading) => {
    const isBad = reading.quality === 'bad';
    const isLit = !isBad && reading.value !== invert;
    const bulb = el(
      'span',
      { className: 'takt-bulb', role: 'img', ariaLabel: isBad ? 'unknown' : isLit ? 'on' : 'off' },
      isBad && '?',
    );
    mark(bulb, 'tone', isLit && tone);
    element.replaceChildren(bulb, span('', label || signal), ...flags(reading));
  });
  return { element, show };
});
