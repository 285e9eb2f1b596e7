import { parseValue } from '../../nodes/core/values';
import { hasRelease, type button, type ButtonView } from '../../nodes/hmi/button';
import { addStyles, el } from '../common/dom';
import { Key } from '../common/key';
import { FASTEST_MS } from '../common/poller';
import { widget, type Chosen, type Link, type Parts } from '../common/widget';
import styles from './button.css';

function withRelease(stop: Key, link: Link): Parts<ButtonView> {
  const release = new Key('Release', 'normal');
  addStyles('takt-button-styles', styles);
  release.element.onclick = (): void => {
    if (release.isEnabled) void link.command({ action: 'release' });
  };
  return {
    element: el('div', { className: 'takt-emergency-pair' }, stop.element, release.element),
    show(view): void {
      stop.show(view, link.refusalOf('press'), view.isLatched ? 'Pressed' : '');
      stop.element.ariaPressed = String(view.isLatched);
      release.show({ ...view, reason: view.isLatched ? '' : 'Not pressed' }, link.refusalOf('release'));
    },
  };
}

export const mount = widget<Chosen<typeof button>, ButtonView>(
  FASTEST_MS,
  ({ label, signal, action, valueType, value, look, confirm }, link) => {
    const key = new Key(label || signal, look);
    const { element } = key;
    element.onclick = (): void => {
      if (key.isEnabled && (confirm === '' || window.confirm(confirm))) void link.command({ action: 'press' });
    };
    // A held Enter would click again and again.
    element.onkeydown = ({ repeat, key: name }): boolean => !(repeat && name === 'Enter');
    if (hasRelease({ look, action })) return withRelease(key, link);
    return {
      element,
      show(view): void {
        key.show(view, link.refusalOf('press'), action === 'toggle' ? (view.reading.value ? 'on' : 'off') : '');
        if (action === 'toggle') element.ariaPressed = String(view.reading.value);
        else if (action === 'set' && valueType !== 'bool')
          element.ariaPressed = String(view.reading.value === parseValue(valueType, value));
      },
    };
  },
);
