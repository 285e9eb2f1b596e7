import { BYTE_ORDER_MARK } from '../../nodes/core/text';
import { tidyFloat } from '../../nodes/core/values';
import { MANAGING_NODE, TYPE, type Frame, type Packet, type ValueKind } from '../../nodes/links/powerlink/frame';
import type { Layout } from '../../nodes/links/powerlink/layout';
import { Report } from '../reports';

const HEADINGS = 'frame,seconds,node,drive,state,ready,size,position,speed\r\n';
const BATCH_CHARACTERS = 65_536;
const STATES = Array.from({ length: 256 }, (_, state) => `0x${state.toString(16).padStart(2, '0')}`);

/** Empty for what the frame does not vouch for. */
function cellOf(frame: Frame, offset: number, kind: ValueKind): string {
  const value = frame.isValid ? frame.value(offset, kind) : NaN;
  return Number.isFinite(value) ? String(kind === 'f32' ? tidyFloat(value) : value) : '';
}

/** `toFixed` would take longer than all the rest. */
function secondsOf(timeUs: number): string {
  const ns = Math.round(Math.abs(timeUs) * 1000);
  return `${timeUs < 0 ? '-' : ''}${Math.floor(ns / 1e9)}.${String((ns % 1e9) + 1e9).slice(1)}`;
}

/** A row for each PRes and drive. Its cells are numbers and checked names, so none needs quoting or can be a formula. */
export class CsvExport {
  private report: Report | undefined;
  private batch: string;
  private hasValues = false;

  /** Without `everyNode`, nodes that have no layout are left out. */
  constructor(
    private readonly file: string,
    private readonly layouts: readonly Layout[],
    private readonly everyNode: Layout | undefined,
  ) {
    // Excel needs the mark for letters beyond ASCII. Scripts trip over it, so it is there only then.
    this.batch = (layouts.some(({ drive }) => /\P{ASCII}/u.test(drive)) ? BYTE_ORDER_MARK : '') + HEADINGS;
  }

  get warning(): string | undefined {
    if (this.hasValues) return undefined;
    const remedy = this.everyNode ? 'Give --position and --speed' : "Check the flow's POWERLINK listener";
    return `${this.file} has no positions or speeds, since no valid PRes holds their bytes. ${remedy}.`;
  }

  add(frame: Frame, packet: Packet): void {
    if (frame.type !== TYPE.pres || frame.source === MANAGING_NODE) return;
    if (this.everyNode) this.addRow(frame, packet, this.everyNode);
    for (const layout of this.layouts) if (layout.node === frame.source) this.addRow(frame, packet, layout);
    if (this.batch.length >= BATCH_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush().close();
  }

  private addRow(frame: Frame, { number, timeUs }: Packet, layout: Layout): void {
    const position = cellOf(frame, layout.positionAt, layout.positionType);
    const speed = cellOf(frame, layout.speedAt, layout.speedType);
    this.hasValues ||= position !== '' || speed !== '';
    this.batch += `${number},${secondsOf(timeUs)},${frame.source},${layout.drive},${STATES[frame.state] ?? ''},${Number(frame.isReady)},${frame.size},${position},${speed}\r\n`;
  }

  /** The file is opened only now, so that a mistake in the command leaves what it held. */
  private flush(): Report {
    this.report ??= new Report(this.file);
    this.report.write(this.batch);
    this.batch = '';
    return this.report;
  }
}
