import { defineBlock, type BlockStatus } from '../../../core/block';
import { US_PER_MS, type Clock } from '../../../core/clock';
import { pin } from '../../../core/pins';
import { setting } from '../../../core/settings';
import { Volatile } from '../../../core/volatile';
import { captureFileLink, CaptureWriter, type CaptureOutlet } from '../../../links/powerlink/capture-writer';
import { rackModel, type Rack } from './rack';

const BYTES_PER_MB = 1024 * 1024;

class Recording implements CaptureOutlet {
  readonly pieces: CaptureOutlet['pieces'] = [];
  writer: CaptureWriter | undefined;
  isFull = false;
  private epochOffsetUs = 0;

  constructor(readonly file: string) {}

  begin({ calendarMs, nowUs }: Clock): void {
    this.writer = new CaptureWriter((piece) => this.pieces.push(piece));
    this.epochOffsetUs = calendarMs * US_PER_MS - nowUs;
  }

  addCycle({ drives }: Rack, nowUs: number): void {
    if (!this.writer) return;
    const reports = drives.map(({ servo }) => servo.report).sort((a, b) => a.parameters.node - b.parameters.node);
    this.writer.addCycle(this.epochOffsetUs + nowUs, reports, nowUs);
  }

  finish(): void {
    if (!this.writer) return;
    this.writer.flush();
    this.writer = undefined;
    this.pieces.push(undefined);
  }
}

const recordings = new Volatile<Recording>();

export const captureRecorder = defineBlock({
  type: 'takt-capture',
  title: 'capture',
  icon: 'file-o',
  summary: "Writes the POWERLINK frames of the cell's simulated drives to a pcap file, which Wireshark decodes.",
  details: [
    'Each time `record` comes on, it begins `taktline/captures/FILE-NUMBER.pcap` in the Node-RED user folder. Until it goes off, the name ends in `.part`. Five drives fill 2.3 MB in a second.',
    "The frames have the layout that a POWERLINK listener has at first, and the cell's time.",
  ],
  settings: {
    file: setting.name({ label: 'File', help: 'Its name, without a folder or a number.', initial: 'drives' }),
    maxMb: setting.number({
      label: 'Largest',
      help: 'It ends at this size.',
      unit: 'MB',
      initial: 100,
      min: 0.1,
      max: 1000,
    }),
  },
  label: ({ file }) => `capture ${file}`,
  inputs: () => ({ record: pin.bool('It writes while this is on.') }),
  outputs: () => ({ recording: pin.bool('It is on, and the file is not full.') }),
  create({ id, settings: { file, maxMb }, inputs, outputs, state, clock, cell }) {
    const recording = recordings.of(
      state,
      () => new Recording(file),
      (old) => old.file === file,
    );
    const rack = cell.shared(rackModel);
    const link = cell.link(captureFileLink, id, { file }, recording);
    rack.taps.push((nowUs) => recording.addCycle(rack, nowUs));
    return {
      step(): void {
        recording.isFull =
          inputs.record.value && (recording.isFull || (recording.writer?.writtenBytes ?? 0) >= maxMb * BYTES_PER_MB);
        outputs.recording.value = inputs.record.value && !recording.isFull;
        if (!outputs.recording.value) recording.finish();
        else if (!recording.writer) recording.begin(clock);
      },
      status(): BlockStatus {
        const status = link.status();
        return recording.isFull && status.tone === 'off' ? { text: `full: ${status.text}`, tone: 'warning' } : status;
      },
    };
  },
});
