import { defineBlock, type BlockStatus } from '../../core/block';
import { quote } from '../../core/errors';
import { pin, type Pin } from '../../core/pins';
import { own } from '../../core/records';
import { setting } from '../../core/settings';
import type { Value } from '../../core/values';
import { inputPoint, pinName, readPins, slotAt, valuePin, type Mapping } from '../../links/common/mapping';
import { requireEachSignalOnce } from '../../links/common/settings';
import { soleBlockModel } from '../sole-block';
import { exposedColumns, MAX_EXPOSED, type Exposed } from './exposed';

/** In one exchange. A flow that changes more loses the changes in between, and sends its latest values. */
export const MAX_CHANGES = 2 * MAX_EXPOSED;

/** What the lab tells a workspace, many times a second. */
export type LabImage = {
  /** The exposed signals that are good. */
  values: Record<string, Value>;
  /** It is this student's turn, and the machine is ready. */
  isReady: boolean;
  /** The lab has not taken the changes so far. */
  wantsAll: boolean;
  /** Why it refused a write; empty if it did not. */
  refusal: string;
};

/** The answer: each change in its order, so that a pulse is not lost. */
export interface WorkspaceImage {
  changes: [signal: string, value: Value][];
  /** They begin with the value of every written signal. */
  isAll: boolean;
}

export const machineModel = soleBlockModel<LabImage, WorkspaceImage>('lab machine', 'lab machine');

function mappings(rows: readonly Exposed[], wanted: Exposed['access']): Mapping<string>[] {
  return rows.flatMap(({ signal, access, type }) =>
    access === wanted ? { at: signal, label: signal, signal, type } : [],
  );
}

export const labMachine = defineBlock({
  type: 'takt-lab-machine',
  title: 'lab machine',
  icon: 'plug',
  summary: "In a student's workspace, shares signals with the machine that they have booked.",
  details: [
    'The lab fills in its table. Use these signals like any others: with signal in, signal out and operate nodes, or by name in a pin or a sequence.',
    "Values cross about every 20 ms. Each change of a written signal arrives, but one of the machine's that is shorter than that may be missed. If this flow stops answering, the lab puts the written signals to rest.",
  ],
  settings: {
    signals: setting.table({
      label: 'Signals',
      help: 'Those that the lab exposes. It refuses any other.',
      maxRows: MAX_EXPOSED,
      columns: exposedColumns,
      initial: [],
    }),
  },
  check: ({ signals }) => requireEachSignalOnce(signals),
  startsFlow: true,
  reaches: () => undefined,
  runsOnBadInputs: true,
  inputs: ({ signals }) =>
    Object.fromEntries(
      mappings(signals, 'write').map((mapping): [string, Pin] => [
        pinName(mapping),
        { ...valuePin(mapping, 'What to write.'), operates: true, onlyOffers: true },
      ]),
    ),
  outputs: ({ signals }) => ({
    ready: pin.bool('The machine is ready, and takes what this flow writes.', {
      signal: 'lab.ready',
      isOnForTwin: true,
    }),
    ...readPins(mappings(signals, 'read')),
  }),
  state: () => ({ hasHeard: false, isReady: false, refusal: '' }),
  create(context) {
    const { settings, inputs, outputs, state, cell } = context;
    const read = mappings(settings.signals, 'read').map((mapping) => inputPoint(mapping, context));
    const written = mappings(settings.signals, 'write').map((mapping) => ({
      signal: mapping.signal,
      slot: slotAt(inputs, pinName(mapping)),
      last: slotAt(inputs, pinName(mapping)).value,
    }));
    let outgoing: WorkspaceImage = { changes: [], isAll: true };

    function beginAnew(): void {
      outgoing = { changes: written.map(({ signal, slot }) => [signal, slot.value as Value]), isAll: true };
      for (const point of written) point.last = point.slot.value;
    }

    cell.shared(machineModel).answerWith(({ values, isReady, wantsAll, refusal }) => {
      for (const point of read) {
        const value = own(values, point.at);
        if (value !== undefined && typeof value === typeof point.slot.value) point.set(value);
        else point.fail();
      }
      Object.assign(state, { hasHeard: true, isReady, refusal });
      if (wantsAll) beginAnew();
      const answer = outgoing;
      outgoing = { changes: [], isAll: false };
      return answer;
    });
    beginAnew();

    return {
      step(): void {
        for (const point of read) point.scanned();
        for (const point of written) {
          if (Object.is(point.slot.value, point.last)) continue;
          point.last = point.slot.value;
          outgoing.changes.push([point.signal, point.slot.value as Value]);
        }
        if (outgoing.changes.length > MAX_CHANGES) beginAnew();
        outputs.ready.value = state.isReady;
      },
      status(): BlockStatus {
        if (!state.hasHeard) return { text: 'no lab: it works in a booked slot', tone: 'off' };
        if (state.refusal !== '') return { text: 'a write was refused', tone: 'fault', detail: state.refusal };
        if (!state.isReady) return { text: 'waits for the machine', tone: 'warning' };
        const bad = read.find((point) => !point.good);
        return bad
          ? { text: `${quote(bad.label)} is bad or not exposed`, tone: 'warning' }
          : { text: 'ready', tone: 'on' };
      },
      isRemote: () => true,
    };
  },
});
