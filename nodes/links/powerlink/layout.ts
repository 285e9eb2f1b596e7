// Nothing in a PRes says what its bytes mean, so the user does.
import { mapValues } from '../../core/records';
import { setting, type Field, type SettingsOf } from '../../core/settings';
import { DriveReport, type DriveBus, type Flaw } from './bus';
import { MANAGING_NODE, MAX_PAYLOAD_BYTES, STATE, TYPE, VALUE_KINDS, type Frame, type ValueKind } from './frame';

const NO_BIT = -1;

export const nodeSetting = setting.number({
  label: 'Node',
  help: 'Its POWERLINK node number.',
  initial: 1,
  min: 1,
  max: MANAGING_NODE - 1,
  integer: true,
});

const offset = (label: string, initial: number): Field<number> =>
  setting.number({
    label,
    help: 'A byte of the payload, from 0.',
    initial,
    min: 0,
    max: MAX_PAYLOAD_BYTES - 1,
    integer: true,
  });

const kind = (label: string): Field<ValueKind> =>
  setting.choice({
    label,
    help: 'Signed (i), unsigned (u) or floating (f), and its bits.',
    options: mapValues(VALUE_KINDS, (_, name) => name),
    initial: 'i32',
  });

const bit = (label: string, without: string, initial: number): Field<number> =>
  setting.number({
    label,
    help: `A bit of the payload, from 0. ${NO_BIT} for ${without}.`,
    initial,
    min: NO_BIT,
    max: 8 * MAX_PAYLOAD_BYTES - 1,
    integer: true,
  });

/** The initial values are the layout of our simulated drives. */
export const layoutColumns = {
  drive: setting.name({ label: 'Drive', help: 'The name by which a guard knows it.', initial: 'axis1', weight: 1.6 }),
  node: nodeSetting,
  positionAt: offset('Position at', 16),
  positionType: kind('Position type'),
  speedAt: offset('Speed at', 20),
  speedType: kind('Speed type'),
  homedBit: bit('Homed bit', 'a drive that always knows its position', 15),
  homingBit: bit('Homing bit', 'none', 14),
};

export type Layout = SettingsOf<typeof layoutColumns>;

/** What one frame says of one drive. */
export type Sample = Pick<DriveReport, 'flaw' | 'position' | 'speed' | 'isHomed' | 'isHoming'>;

/** A PRes gives a sample, and an IdentResponse a serial number. */
export type News = Sample | { serial: number };

function flawOf(frame: Frame, layout: Layout): Flaw | undefined {
  if (frame.state !== STATE.operational) return 'notOperational';
  if (!frame.isReady) return 'notReady';
  const needed = Math.max(
    layout.positionAt + VALUE_KINDS[layout.positionType].bytes,
    layout.speedAt + VALUE_KINDS[layout.speedType].bytes,
    (Math.max(layout.homedBit, layout.homingBit) >> 3) + 1,
  );
  return frame.usableBytes < needed ? 'tooShort' : undefined;
}

function sampleOf(frame: Frame, layout: Layout): Sample {
  const flaw = flawOf(frame, layout);
  if (flaw) return { flaw, position: NaN, speed: NaN, isHomed: false, isHoming: false };
  const position = frame.value(layout.positionAt, layout.positionType);
  const speed = frame.value(layout.speedAt, layout.speedType);
  return {
    flaw: Number.isFinite(position + speed) ? undefined : 'notANumber',
    position,
    speed,
    isHomed: layout.homedBit === NO_BIT || frame.isSet(layout.homedBit),
    isHoming: layout.homingBit !== NO_BIT && frame.isSet(layout.homingBit),
  };
}

/** A drive that is only listened to. */
export class HeardDrive {
  readonly report: DriveReport;

  constructor(readonly layout: Layout) {
    this.report = new DriveReport({ node: layout.node });
  }

  /** What this frame says of it, if anything. */
  hear(frame: Frame): News | undefined {
    const { layout } = this;
    if (frame.type === 0 || frame.source !== layout.node) return undefined;
    if (frame.type === TYPE.pres) return sampleOf(frame, layout);
    const serial = frame.type === TYPE.asnd ? frame.serial : undefined;
    return serial === undefined ? undefined : { serial };
  }

  /** The guards look before, to see the silence that it ends, and after. */
  deliver(news: News, sampledUs: number, bus: DriveBus): void {
    bus.announce(sampledUs);
    this.take(news, sampledUs);
    bus.announce(sampledUs);
  }

  take(news: News, sampledUs: number): void {
    const { report } = this;
    if ('serial' in news) {
      report.parameters = { node: this.layout.node, serial: news.serial };
      return;
    }
    report.flaw = news.flaw;
    report.position = news.position;
    report.speed = news.speed;
    report.isHomed = news.isHomed;
    report.isHoming = news.isHoming;
    report.sampledUs = sampledUs;
  }
}
