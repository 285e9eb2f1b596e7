import { CamCurves } from '../../../../dashboards/common/cam-curves';
import { el, offerOptions } from '../../../../dashboards/common/dom';
import { InputError } from '../../../core/errors';
import { parseSettings } from '../../../core/settings';
import { tracksOf } from '../../../motion/cam/curve';
import { camSettings } from '../../../motion/cam/block';
import { errorOf } from '../controls';
import { expandInDraft } from '../draft';
import type { PanelBuilder } from '.';

/** Draws a cam's tracks as they are typed. While the points cannot be read, the last curves stay, faded. */
export const camPlot: PanelBuilder = (values) => {
  const [chooser, curves] = [el('select', { ariaLabel: 'Drawn track', onchange: follow }), new CamCurves()];
  const hint = el('span', { className: 'takt-hint' }, 'Over the position of the master. Dashed lines mark the loop.');
  function follow(): boolean {
    const flaw = errorOf(() => {
      const cam = parseSettings(camSettings, values, expandInDraft);
      const tracks = tracksOf(cam.points);
      offerOptions(chooser, [...tracks.keys()]);
      const track = tracks.get(chooser.value);
      if (!track) throw new InputError('The cam has no points.');
      curves.show(track, cam);
    });
    chooser.style.display = chooser.options.length > 1 ? '' : 'none';
    curves.element.style.opacity = flaw === '' ? '' : '0.3';
    return false;
  }
  follow();
  return {
    element: el('div', { className: 'takt-section' }, el('h4', {}, 'Curves ', chooser, ' ', hint), curves.element),
    follow,
    standsBelow: 'loopTo',
  };
};
