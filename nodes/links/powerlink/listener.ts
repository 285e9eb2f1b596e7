import { defineBlock, type BlockStatus } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { InputError, quote } from '../../core/errors';
import type { LinkKind } from '../../core/link';
import { requireRows } from '../../core/lists';
import { pin, type Pin } from '../../core/pins';
import { own } from '../../core/records';
import { initialSettings, setting } from '../../core/settings';
import type { Slot } from '../../core/values';
import { Volatile } from '../../core/volatile';
import { driveBus, FLAWS } from './bus';
import { layoutColumns } from './layout';
import { Reception } from './reception';

/** Only for its outputs and status. A guard has a limit of its own. */
const SILENT_MS = 100;

export interface CaptureSource {
  source: 'pipe' | 'file';
  path: string;
  /** A file is replayed anew for other drives. */
  layouts: string;
}

export const listenerLink: LinkKind<CaptureSource, Reception> = { name: 'powerlink' };

const receptions = new Volatile<{ address: string; reception: Reception }>();

export const powerlinkListener = defineBlock({
  type: 'takt-powerlink',
  title: 'POWERLINK',
  icon: 'rss',
  summary: "Listens to Ethernet POWERLINK drives through a capture, and gives every frame to the cell's guards.",
  details: [
    'It sends nothing. Live, it reads a named pipe that a capture tool fills, and the age of a frame is its time stamp against the clock of this computer. A file is replayed once, in the time of the cell. Both may be pcap or pcapng, also gzipped.',
    'A frame counts only if its node is OPERATIONAL, RD is set, and its stated size covers the fields. Two drives may share a node.',
  ],
  settings: {
    source: setting.choice({
      label: 'Source',
      help: 'Where the frames come from.',
      options: { pipe: 'a named pipe, live', file: 'a file, replayed' },
      initial: 'pipe',
    }),
    path: setting.text({
      label: 'Path',
      help: 'A relative one begins at `taktline/captures` in the Node-RED user folder.',
      initial: 'powerlink.pipe',
      required: true,
    }),
    drives: setting.table({
      label: 'Drives',
      help: 'Where their values are in their PRes frames.',
      maxRows: 64,
      columns: layoutColumns,
      initial: [initialSettings(layoutColumns)],
    }),
  },
  label: ({ source }) => `POWERLINK ${source}`,
  check({ drives }): void {
    requireRows('Drives', drives);
    const twice = drives.find(({ drive }, index) => drives.findIndex((other) => other.drive === drive) < index);
    if (twice) throw new InputError(`Drives: ${quote(twice.drive)} is listed twice. Rename one.`);
  },
  startsFlow: true,
  reaches: () => undefined,
  replaces: ({ drives }) => drives.map(({ drive }) => `${drive}.drive.position`),
  runsOnBadInputs: true,
  inputs: () => ({}),
  outputs: ({ drives }) => ({
    ok: pin.bool('Every drive sends valid frames.'),
    frames: pin.number('The PRes frames of its drives so far.'),
    ...(Object.fromEntries(
      drives.flatMap(({ drive }) =>
        ['position', 'speed'].map((value): [string, Pin<number>] => [
          `${drive}.${value}`,
          pin.number('As it is on the wire.', {
            signal: `${drive}.wire.${value}`,
            fixed: true,
            goodWhen: 'ok',
          }),
        ]),
      ),
    ) as object),
  }),
  state: () => ({}),
  create({ id, settings: { source, path, drives: layouts }, outputs, state, clock, cell }) {
    const wanted = { source, path, layouts: JSON.stringify(layouts) };
    const address = JSON.stringify(wanted);
    const { reception } = receptions.of(
      state,
      () => ({ address, reception: new Reception(layouts, source === 'pipe') }),
      (old) => old.address === address,
    );
    const bus = cell.shared(driveBus);
    const slotOf = (name: string): Slot => own(outputs as Record<string, Slot>, name) as Slot;
    const drives = reception.drives.map(({ layout: { drive }, report }) => {
      bus.connect(drive, id, report);
      return { drive, report, position: slotOf(`${drive}.position`), speed: slotOf(`${drive}.speed`) };
    });
    const link = cell.link(listenerLink, id, wanted, reception);
    const isBad = ({ report }: (typeof drives)[number]): boolean =>
      report.flaw !== undefined || clock.nowUs - report.sampledUs > SILENT_MS * US_PER_MS;
    bus.feeders.push(() => reception.handOn(clock, bus));

    return {
      step(): void {
        reception.handOn(clock, bus);
        outputs.ok.value = !drives.some(isBad);
        outputs.frames.value = reception.frames;
        for (const { report, position, speed } of drives) {
          if (report.flaw !== undefined) continue;
          position.value = report.position;
          speed.value = report.speed;
        }
      },
      status(): BlockStatus {
        const [status, bad] = [link.status(), drives.find(isBad)];
        if (status.tone !== 'on' || !bad) return status;
        return {
          text: `${bad.drive} ${bad.report.flaw ? FLAWS[bad.report.flaw] : 'is silent or late'}`,
          tone: 'warning',
        };
      },
      isRemote: () => source === 'pipe',
    };
  },
});
