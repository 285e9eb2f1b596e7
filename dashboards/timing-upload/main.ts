import { messageOf } from '../../nodes/core/errors';
import { formatValue } from '../../nodes/core/values';
import { TIME_NAMES, type Timing } from '../../nodes/energy/timing';
import { readTimingFile } from '../../nodes/energy/timing-file';
import type { TimingsView } from '../../nodes/energy/views';
import { bar, button, el, mainButton, mark, onChange, showText, span } from '../common/dom';
import { downloadCsv } from '../common/download';
import { listing } from '../common/listing';
import { sheetChooser } from '../common/sheets';
import { widget, type Link, type Parts } from '../common/widget';

const INTERVAL_MS = 1000;
const HEADINGS = ['To saving', 'Min stay', 'To ready', 'To sleep', 'Min stay', 'To ready'].map(
  (heading) => `${heading} (s)`,
);

const timesOf = (timing: Timing): string[] => TIME_NAMES.map((name) => formatValue(timing[name]));

class TimingUpload implements Parts<TimingsView> {
  readonly element: HTMLElement;
  private readonly table = el('div');
  private readonly outcome = el('div', { className: 'takt-reason', role: 'status' });
  private readonly refusal = span('takt-reason');
  private readonly chooser = sheetChooser((text) => this.read(text));
  private readonly open = button('Open timing file', () => this.chooser.click());
  private readonly assign = mainButton(
    'Assign',
    () => void this.send(this.opened),
    'Give its times to the chosen devices',
  );
  private readonly restore = button(
    'Restore',
    () => void this.send(undefined),
    "Go back to the times of the devices' dialogs",
  );
  private readonly leftOut = new Set<string>();
  private devices: TimingsView = [];
  private opened: Timing | undefined;
  private readonly drawChanged = onChange<TimingsView>(() => this.draw());

  constructor(private readonly link: Link) {
    const save = button(
      'Export',
      () => void this.export(),
      "Download the first chosen device's times as a timing file",
    );
    const tools = bar(this.open, this.assign, this.restore, save, this.refusal);
    this.element = el('div', {}, tools, this.table, this.outcome, this.chooser);
  }

  show(devices: TimingsView): void {
    this.devices = devices;
    this.drawChanged(devices);
    this.enable();
  }

  private get chosen(): TimingsView {
    return this.devices.filter(({ name }) => !this.leftOut.has(name));
  }

  private enable(): void {
    showText(this.refusal, this.link.refusalOf('assign'));
    this.open.disabled = !this.refusal.hidden;
    this.assign.disabled = this.open.disabled || !this.opened || this.chosen.length === 0;
    this.restore.disabled = this.open.disabled || !this.chosen.some(({ isUploaded }) => isUploaded);
  }

  private draw(): void {
    const boxes: [HTMLInputElement, string[]][] = [];
    const tick = (): void => {
      for (const [box, names] of boxes) box.checked = names.every((name) => !this.leftOut.has(name));
      this.enable();
    };
    const choice = (label: string, names: string[], note?: HTMLElement | false): HTMLElement => {
      const box = el('input', { type: 'checkbox', ariaLabel: label });
      box.onchange = (): void => {
        for (const name of names) this.leftOut[box.checked ? 'delete' : 'add'](name);
        tick();
      };
      boxes.push([box, names]);
      return el('label', {}, box, label, note);
    };
    const rows = [
      [
        choice(
          'All devices',
          this.devices.map(({ name }) => name),
        ),
        ...HEADINGS,
      ],
      ...(this.opened ? [['Opened file', ...timesOf(this.opened)].map((text) => el('strong', {}, text))] : []),
      ...this.devices.map(({ name, timing, isUploaded }) => [
        choice(name, [name], isUploaded && span('takt-chip', 'file')),
        ...timesOf(timing),
      ]),
    ];
    this.table.replaceChildren(listing(rows, 1));
    tick();
  }

  private tell(text: string, isError = false): void {
    showText(this.outcome, text);
    mark(this.outcome, 'error', isError);
    this.draw();
  }

  private read(text: string): void {
    this.opened = undefined;
    try {
      const { timing, warnings } = readTimingFile(text);
      this.opened = timing;
      this.tell([...warnings, 'Choose the devices, and press Assign.'].join(' '));
    } catch (error) {
      this.tell(`${messageOf(error)} No times were changed.`, true);
    }
  }

  private async send(timing: Timing | undefined): Promise<void> {
    const devices = this.chosen.map(({ name }) => name);
    if (!(await this.link.command({ action: 'assign', devices, timing }))) return;
    this.opened = undefined;
    this.tell(
      `The times of ${devices.length} device${devices.length === 1 ? '' : 's'} were ${timing ? 'assigned' : 'restored'}.`,
    );
  }

  private async export(): Promise<void> {
    const [first] = [...this.chosen, ...this.devices];
    if (first) await downloadCsv(`${first.name}-timing`, [['name', 'value'], ...Object.entries(first.timing)]);
  }
}

export const mount = widget<object, TimingsView>(INTERVAL_MS, (_settings, link) => new TimingUpload(link));
