import { defineBlock, type BlockStatus } from '../core/block';
import { US_PER_MS } from '../core/clock';
import { InputError, quote, within } from '../core/errors';
import { requireRows } from '../core/lists';
import { pin } from '../core/pins';
import { isRecord, own } from '../core/records';
import { setting, type SettingsOf } from '../core/settings';
import { parseValue, VALUE_TYPES, type Value } from '../core/values';
import { HEARTBEATS_PER_TIMEOUT, START_GRACE_MS } from './common/exchange';
import { inputPoint, okPin, outputPoint, readPins, writePins, type WrittenMapping } from './common/mapping';
import type { InputPoint, OutputPoint } from './common/points';
import { MAX_ROWS, requireEachSignalOnce, signalColumn, timeoutSetting } from './common/settings';

const FORMAT_VERSION = 1;
/** A clock has to go there and back within the timeout, on two heartbeats. */
const MIN_SCANS_PER_TIMEOUT = 8;
export const FAREWELL = 'offline';
const MAX_MESSAGE_LENGTH = 2_000_000;

const settings = {
  timeoutMs: {
    ...timeoutSetting,
    help: 'Without a fresh message in this time, received signals turn bad. Give both ends the same.',
  },
  signals: setting.table({
    label: 'Signals',
    help: 'What one end sends, the other receives under the same name.',
    maxRows: MAX_ROWS,
    columns: {
      signal: signalColumn,
      direction: setting.choice({
        label: 'Direction',
        help: 'As seen from this cell.',
        options: { send: 'send', receive: 'receive' },
        initial: 'send',
        weight: 2,
      }),
      type: setting.choice({
        label: 'Type',
        help: 'Of its value.',
        options: VALUE_TYPES,
        initial: 'bool',
        weight: 2.5,
      }),
    },
    initial: [],
  }),
};

function mappings({ signals }: SettingsOf<typeof settings>, wanted: 'send' | 'receive'): WrittenMapping<string>[] {
  return signals
    .filter(({ direction }) => direction === wanted)
    .map(({ signal, type }) => ({ at: signal, label: signal, key: signal, signal, type, onStop: 'hold' }));
}

/** All that an end sends. `at` is its clock in ms, and `echo` the last `at` that it has heard from the other end. */
interface Image {
  at?: unknown;
  echo?: unknown;
  values: Record<string, unknown>;
}

function parseImage(text: string): Image {
  let image: unknown;
  try {
    image = text.length <= MAX_MESSAGE_LENGTH && JSON.parse(text);
  } catch {
    // Refused below.
  }
  if (!isRecord(image) || !isRecord(image.values))
    throw new InputError(
      `Got ${quote(text)}. Send "${FAREWELL}", or JSON of up to 2 MB such as {"values":{"a.b":true}}.`,
    );
  if ((image.format ?? FORMAT_VERSION) !== FORMAT_VERSION)
    throw new InputError(`The message has format ${quote(image.format)}. Update Taktline at this end.`);
  return { ...image, values: image.values };
}

/** Takes all of the values, or throws and takes none. A missing or null one is bad. */
function takeValues(points: readonly InputPoint<string>[], { values }: Image): void {
  const parsed = points.map(({ at, type }) => {
    const raw = own(values, at) ?? undefined;
    return raw === undefined ? raw : within(`Signal ${quote(at)}`, () => parseValue(type, raw));
  });
  points.forEach((point, index) => {
    const value = parsed[index];
    if (value === undefined) point.fail();
    else point.set(value);
  });
}

export const messageLink = defineBlock({
  type: 'takt-message-link',
  title: 'MQTT link',
  icon: 'rss',
  summary: 'Shares signals with a cell in another Node-RED, through MQTT nodes or any others that carry messages.',
  details: [
    "Wire `message` to an mqtt out node, and an mqtt in node with the other end's topic to its input. It sends all of its signals whenever one changes, and several times per timeout in any case.",
    `Give the broker node the will and close message \`${FAREWELL}\`, on the topic that this end sends to. When that arrives, or nothing fresh does, received signals turn bad and take the stop state listed in the cell's dialog.`,
    'A deploy sends no close message, so the other end carries on as long as the deploy takes less than the timeout.',
    'Each message returns the other end\'s clock, so one that was held up is known to be old, and is ignored. So is every retained message. A sender that is not Taktline can leave that out: `{"values":{"a.b":true}}`.',
  ],
  settings,
  takesJson: true,
  reaches: () => undefined,
  check({ signals }): void {
    requireRows('Signals', signals);
    requireEachSignalOnce(signals);
  },
  runsOnBadInputs: true,
  inputs: (chosen) => writePins(mappings(chosen, 'send')),
  outputs: (chosen) => ({
    message: pin.text('JSON for the other end.'),
    ok: okPin,
    ...readPins(mappings(chosen, 'receive')),
  }),
  state: () => ({ freshUntilMs: -1, sentAtMs: -1, peerAtMs: -1, hasHeard: false, awaitedSinceMs: -1, isAwaited: true }),
  create(context) {
    const { settings: chosen, outputs, state, clock } = context;
    const received = mappings(chosen, 'receive').map((mapping) => inputPoint(mapping, context));
    const sent = mappings(chosen, 'send').map((mapping) => ({
      ...outputPoint(mapping, context),
      last: null as Value | null,
    }));
    const periodMs = clock.periodUs / US_PER_MS;
    if (chosen.timeoutMs < MIN_SCANS_PER_TIMEOUT * periodMs)
      throw new InputError(
        `Timeout: give at least ${MIN_SCANS_PER_TIMEOUT} scans, which is ${MIN_SCANS_PER_TIMEOUT * periodMs} ms.`,
        'timeout too short',
      );
    const nowMs = (): number => clock.nowUs / US_PER_MS;
    // What a step finds, the signals show in the next scan.
    const isUp = (): boolean => nowMs() + periodMs < state.freshUntilMs;
    const isGood = (point: InputPoint): boolean => point.good;
    const valueOf = (point: OutputPoint): Value | null =>
      isWithheld && awaitsInputs() ? null : (point.wanted() ?? null);
    const hasChanged = (point: (typeof sent)[number]): boolean => !Object.is(valueOf(point), point.last);
    const awaitsInputs = (): boolean => state.isAwaited && received.length > 0;
    let isHeartbeatDue = true;
    // After a long stall the other end has switched off, and values from before that must not switch it on again.
    let isWithheld = false;
    if (state.awaitedSinceMs < 0) state.awaitedSinceMs = nowMs();

    function send(): void {
      const values = Object.fromEntries(sent.map((point) => [point.at, (point.last = valueOf(point))]));
      outputs.message.value = JSON.stringify({ format: FORMAT_VERSION, at: nowMs(), echo: state.peerAtMs, values });
      state.sentAtMs = nowMs();
    }

    return {
      awaitsInputs,
      refresh(): void {
        if (!received.some(isGood)) return;
        Object.assign(state, { isAwaited: true, awaitedSinceMs: nowMs() });
        isWithheld = nowMs() - state.sentAtMs >= chosen.timeoutMs;
        isHeartbeatDue = true;
      },
      step(): void {
        if (state.isAwaited && nowMs() - state.awaitedSinceMs >= chosen.timeoutMs) {
          Object.assign(state, { isAwaited: false, freshUntilMs: -1 });
        }
        for (const point of received) {
          if (isUp()) point.scanned();
          else if (point.good) point.fail();
        }
        isHeartbeatDue ||= nowMs() - state.sentAtMs >= chosen.timeoutMs / HEARTBEATS_PER_TIMEOUT;
        if (isHeartbeatDue || sent.some(hasChanged)) send();
        isHeartbeatDue = false;
        outputs.ok.value = isUp() && received.every(isGood);
      },
      receive(payload): void {
        if (String(payload).trim().toLowerCase() === FAREWELL) {
          Object.assign(state, { isAwaited: false, freshUntilMs: -1 });
          for (const point of received) point.fail();
          return;
        }
        const image = parseImage(String(payload));
        const { at, echo = nowMs() } = image;
        if (typeof at === 'number') state.peerAtMs = at;
        if (typeof echo !== 'number' || echo < 0 || echo > nowMs() || nowMs() - echo > chosen.timeoutMs) return;
        takeValues(received, image);
        Object.assign(state, { freshUntilMs: nowMs() + chosen.timeoutMs, hasHeard: true });
        state.isAwaited &&= echo < state.awaitedSinceMs;
      },
      status(): BlockStatus {
        if (!state.hasHeard && nowMs() - state.awaitedSinceMs < START_GRACE_MS)
          return { text: 'waits for the other end', tone: 'warning' };
        const detail =
          'No fresh message comes from the other end. Check it and the broker; the link recovers by itself.';
        if (!isUp()) return { text: 'the other end is offline', tone: 'fault', detail };
        const bad = received.find((point) => !point.good);
        return bad ? { text: `${bad.label} is bad or not sent`, tone: 'warning' } : { text: 'connected', tone: 'on' };
      },
      isRemote: () => true,
    };
  },
});
