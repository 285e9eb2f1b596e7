import { el, mark, selectOf, showText, span } from '../../../../dashboards/common/dom';
import { clockText, SPEEDS } from '../../../core/time-control';
import type { CellView } from '../../online/protocol';
import { textButton, type SidebarActions } from './parts';

const RECORD_QUESTION =
  'A recording begins with a fresh cell, as a scenario does. Empty the plant, and clear its faults, counts, alarms and all that this cell retains, saved tables and taught sequences too?';

function msText(ms: number): string {
  return ms.toFixed(ms < 1 ? 3 : 1);
}

/** A cell's time: how well it keeps it, pausing it, and recording a run. */
export class RunPanel {
  readonly element: HTMLElement;
  private readonly speed = selectOf(
    SPEEDS.map((speed) => [String(speed), `×${speed}`]),
    '1',
  );
  private readonly clock = span('takt-grows takt-clock');
  private readonly scan = el('div', { className: 'takt-hint' });
  private readonly counts = span('takt-counts');
  private readonly why = el('div', { className: 'takt-hint' });
  private readonly tape = span('takt-grows');
  private readonly recording: HTMLElement;
  private readonly buttons: Record<'pause' | 'step' | 'record' | 'save' | 'discard', HTMLButtonElement>;
  private shown = { paused: false, speed: 1 };

  constructor(actions: SidebarActions) {
    this.buttons = {
      pause: textButton('Pause', () => actions.command({ action: this.shown.paused ? 'resume' : 'pause' })),
      step: textButton('Step', () => actions.command({ action: 'step' }), 'Run one scan'),
      record: textButton(
        'Record',
        () => window.confirm(RECORD_QUESTION) && actions.command({ action: 'record' }),
        'Record a run as a scenario',
      ),
      save: textButton('Save scenario', () => actions.command({ action: 'saveRecording' })),
      discard: textButton('Close', () => actions.command({ action: 'discardRecording' }), 'Forget this recording'),
    };
    const { pause, step, record, save, discard } = this.buttons;
    this.speed.ariaLabel = 'Speed';
    this.speed.onchange = (): void => actions.command({ action: 'speed', speed: Number(this.speed.value) });
    this.recording = el('div', { className: 'takt-line takt-recording', role: 'status' }, this.tape, save, discard);
    const controls = el('div', { className: 'takt-line' }, pause, step, this.speed, this.clock, record);
    this.element = el('section', {}, controls, this.why, this.scan, this.counts, this.recording);
  }

  show({ time, recording }: CellView, mayCommand: boolean): void {
    const { paused, speed, adjustable, periodMs, scanTimes, overruns, lostScans } = time;
    const { pause, step, record, save, discard } = this.buttons;
    for (const control of [pause, step, this.speed]) control.disabled = !adjustable || !mayCommand;
    record.disabled = pause.disabled || recording !== undefined;
    save.disabled = discard.disabled = !mayCommand;
    if (speed !== this.shown.speed) this.speed.value = String(speed);
    this.shown = { paused, speed };
    showText(pause, paused ? 'Resume' : 'Pause');
    pause.ariaPressed = String(paused);
    showText(
      this.why,
      !mayCommand
        ? 'These need the service role.'
        : adjustable
          ? ''
          : 'It keeps real time, since something outside may depend on it.',
    );
    showText(this.clock, clockText(time));
    showText(
      this.scan,
      `Scan time ${msText(scanTimes.meanMs)} ms of ${periodMs} ms, longest ${msText(scanTimes.longestMs)} ms`,
    );
    showText(this.counts, `Overruns ${overruns}, lost scans ${lostScans}`);
    mark(this.counts, 'lost', lostScans > 0);
    this.recording.hidden = !recording;
    if (!recording) return;
    const { seconds, actions, ended } = recording;
    const size = `${seconds.toFixed(0)} s, ${actions} ${actions === 1 ? 'command' : 'commands'}`;
    showText(this.tape, ended === undefined ? `● Recording: ${size}` : `Recorded ${size}, until ${ended}`);
  }
}
