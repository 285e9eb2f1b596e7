// Dialogs that take some of their settings from a file.
import { el } from '../../../../dashboards/common/dom';
import { sheetChooser } from '../../../../dashboards/common/sheets';
import { messageOf } from '../../../core/errors';
import { fitMotion } from '../../../energy/meter/fit';
import { MAX_RECORDING_BYTES, readRecording } from '../../../energy/meter/recording';
import type { ModeRow } from '../../../energy/modes';
import { withTiming } from '../../../energy/timing';
import { readTimingFile } from '../../../energy/timing-file';
import { smallButton } from '../controls';
import type { PanelBuilder } from '.';

/** `take` returns what there is to say. If it throws, it has changed nothing. */
function fileSection(
  label: string,
  hint: string,
  take: (text: string, name: string) => string[],
  maxBytes?: number,
): HTMLElement {
  const outcome = el('div', { className: 'takt-hint', role: 'status' }, hint);
  const chooser = sheetChooser((text, _isGuess, name) => {
    try {
      Object.assign(outcome, { className: 'takt-hint', textContent: take(text, name).join(' ') });
    } catch (error) {
      Object.assign(outcome, { className: 'takt-refusal', textContent: `${messageOf(error)} Nothing was changed.` });
    }
  }, maxBytes);
  return el(
    'div',
    { className: 'takt-section' },
    smallButton('folder-open-o', hint, () => chooser.click(), label),
    outcome,
    chooser,
  );
}

/** In place, since its table holds on to the list. */
function replaceRows(list: unknown, rows: readonly object[]): void {
  (list as object[]).splice(0, Infinity, ...rows);
}

export const timingFile: PanelBuilder = (values, changed) => ({
  element: fileSection('open timing file', 'Takes the times of Saving and Sleep from a timing file.', (text) => {
    const { timing, warnings } = readTimingFile(text);
    replaceRows(values.modes, withTiming(values.modes as ModeRow[], timing));
    changed();
    return ['Its times are in the table of modes.', ...warnings];
  }),
  follow: () => false,
});

export const motionFit: PanelBuilder = (values, changed) => {
  function take(text: string, name: string): string[] {
    const { coefficients, rows, rmsErrorW, warnings } = fitMotion(readRecording(text, name));
    const { joints, ...powers } = coefficients;
    replaceRows(values.joints, joints);
    Object.assign(values, powers);
    changed();
    return [`Fitted to ${rows} rows, with an RMS error of ${rmsErrorW.toFixed(1)} W.`, ...warnings];
  }
  const hint = 'Takes the coefficients from a CSV recording of seconds, six joint angles and power.';
  const element = fileSection('fit to a recording', hint, take, MAX_RECORDING_BYTES);
  function follow(): boolean {
    element.hidden = values.source !== 'motion';
    return false;
  }
  follow();
  return { element, follow };
};
