import type { info } from '../../nodes/hmi/info';
import { addStyles, button, el } from '../common/dom';
import { Key } from '../common/key';
import { widget, type Chosen } from '../common/widget';
import styles from './info.css';

const INTERVAL_MS = 5000;

export const mount = widget<Chosen<typeof info>, null>(INTERVAL_MS, ({ label, text }) => {
  addStyles('takt-info-styles', styles);
  const paragraphs = text.split('\n').map((line) => el('p', {}, line));
  const dialog = el(
    'dialog',
    { className: 'takt-info', ariaLabel: label },
    ...paragraphs,
    button('Close', () => dialog.close()),
  );
  const key = Object.assign(new Key(label, 'normal').element, { onclick: () => dialog.showModal() });
  return { element: el('div', { className: 'takt-info-key' }, key, dialog), show: () => undefined };
});
