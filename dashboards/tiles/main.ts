import type { Tile } from '../../nodes/hmi/tiles';
import { addStyles, el, mark, onChange, span } from '../common/dom';
import { flags, sides, troubles } from '../common/marks';
import { RELAXED_MS, widget } from '../common/widget';
import styles from './tiles.css';

function contentOf(tile: Tile): HTMLElement[] {
  const states = tile.states.map(({ text, tone }) => {
    const state = el('div', { className: 'takt-state' }, el('strong', {}, text));
    mark(state, 'tone', tone);
    return state;
  });
  const figures = tile.figures.map((figure) =>
    el(
      'div',
      { className: 'takt-readout' },
      span('takt-caption', figure.label),
      el('div', { className: 'takt-value' }, el('strong', {}, figure.text), ...flags(figure)),
    ),
  );
  const found = troubles([tile]);
  return [
    el('h2', {}, tile.title),
    ...states,
    el('div', { className: 'takt-figures' }, ...figures),
    el(
      'div',
      { className: 'takt-flags' },
      ...sides([tile]),
      ...(found.length > 0 ? found : [span('takt-faint', 'No alarms')]),
    ),
  ];
}

export const mount = widget<object, Tile[]>(RELAXED_MS, () => {
  addStyles('takt-tiles-styles', styles);
  const element = el('div', { className: 'takt-tiles' });
  let showTiles: ((tile: Tile) => void)[] = [];
  // The links stay while their content changes, so that a click or the focus is not lost.
  const layOut = onChange((urls: (string | undefined)[]) => {
    const links = urls.map((href) => el('a', { className: 'takt-tile', ...(href !== undefined && { href }) }));
    showTiles = links.map((link) => onChange((tile: Tile) => link.replaceChildren(...contentOf(tile))));
    element.replaceChildren(
      ...(links.length > 0 ? links : [span('takt-faint', 'No cell runs. Add blocks in the editor, and deploy.')]),
    );
  });
  return {
    element,
    show(tiles): void {
      layOut(tiles.map(({ url }) => url));
      tiles.forEach((tile, index) => showTiles[index]?.(tile));
    },
  };
});
