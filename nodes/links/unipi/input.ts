import { defineBlock } from '../../core/block';
import { InputError, quote } from '../../core/errors';
import { mapRows, onceOnly, requireRows } from '../../core/lists';
import { pin, type Pin } from '../../core/pins';
import { setting, type SettingsOf } from '../../core/settings';
import { parseNumber } from '../../core/values';
import { clientBlock, inputPoint, okPin, readPins, type Mapping } from '../common/mapping';
import type { OutputPoint } from '../common/points';
import { checkedText, optionalSignalColumn } from '../common/settings';
import { CounterPoint, type Count } from './counter';
import { constantOutput, joinUnipi, pointColumn, requireOnDevice, unipi, type Aspect } from './device';
import { isAnalog, parsePoint } from './models';
import { DEBOUNCE_UNITS_PER_MS } from './registers';
import { labelFor, MAX_POINT_ROWS, withValueShown } from './rows';

const MAX_DEBOUNCE_MS = 6500;

const columns = {
  point: pointColumn(() => true, 'DI 1.1'),
  signal: optionalSignalColumn,
  reads: setting.choice({
    label: 'Reads',
    help: 'The state of a digital point or the volts of an analog one; the count of a DI; or the current of an AI.',
    options: { value: 'state or volts', count: 'count', current: 'milliamperes' },
    initial: 'value',
    weight: 3,
  }),
  debounceMs: {
    ...checkedText({ label: 'Debounce', help: "Of a DI. Empty leaves the Unipi's own.", weight: 2.4 }, (text) => {
      if (text === '' || (parseNumber(text) >= 0 && parseNumber(text) <= MAX_DEBOUNCE_MS)) return text;
      throw new InputError(`${quote(text)} is not allowed; give 0 to ${MAX_DEBOUNCE_MS}, or nothing.`);
    }),
    unit: 'ms',
    placeholder: 'as it is',
  },
};
type Row = SettingsOf<typeof columns>;

function mappingOf({ point: label, signal, reads }: Row): Mapping<Aspect> {
  const point = parsePoint(label);
  if (reads === 'count')
    return { at: { ...point, property: 'count' }, label: `${label} count`, signal, type: 'number' };
  const at = { ...point, property: 'value' } as const;
  return isAnalog(point)
    ? { at, label, signal, type: 'number', unit: reads === 'current' ? 'mA' : 'V' }
    : { at, label, signal, type: 'bool' };
}

function setupOf({ point: label, reads, debounceMs }: Row): OutputPoint<Aspect>[] {
  const point = parsePoint(label);
  if (point.kind === 'AI')
    return [constantOutput({ ...point, property: 'current' }, `${label} mode`, reads === 'current')];
  if (debounceMs === '') return [];
  const units = Math.round(parseNumber(debounceMs) * DEBOUNCE_UNITS_PER_MS);
  return [constantOutput({ ...point, property: 'debounce' }, `${label} debounce`, units)];
}

export const unipiInput = defineBlock({
  type: 'takt-unipi-in',
  title: 'Unipi input',
  icon: 'long-arrow-right',
  summary: 'Reads inputs of a Unipi, or the true state of its outputs.',
  details: [
    "A row with a signal writes that signal. A row without one is an output of the node, whose messages have the point's label as topic.",
    'The Unipi counts rising edges itself, so a count misses none, however fast they come. It goes on past the 32 bits of the hardware, and past a restart of the Unipi.',
    "While the Unipi does not answer, signals are bad and take the stop state listed in the cell's dialog, wires carry false or 0, and only `ok` sends a message.",
  ],
  settings: {
    points: setting.table({
      label: 'Points',
      help: 'What it reads.',
      maxRows: MAX_POINT_ROWS,
      columns,
      initial: [{ point: 'DI 1.1', signal: '', reads: 'value', debounceMs: '' }],
    }),
    remote: setting.flag({
      label: 'Remote',
      help: 'Add an output that tells a real Unipi from a simulated one.',
      initial: false,
    }),
  },
  device: unipi,
  startsFlow: true,
  label: ({ points }) => labelFor(points, 'inputs'),
  check({ points }): void {
    const once = onceOnly();
    requireRows('Points', points);
    mapRows('Points', points, (row) => {
      const { kind } = parsePoint(row.point);
      if (kind !== 'DI' && (row.reads === 'count' || row.debounceMs !== ''))
        throw new InputError('only a DI has a count and a debounce time; clear that, or choose a DI.');
      if (kind !== 'AI' && row.reads === 'current')
        throw new InputError('only an AI measures milliamperes; choose one.');
      once(row.signal === '' ? mappingOf(row).label : `signal "${row.signal}"`);
    });
  },
  checkDevice({ points }, device): void {
    mapRows('Points', points, (row) => requireOnDevice(device, parsePoint(row.point), row.reads === 'current'));
  },
  inputs: () => ({}),
  outputs: ({ points, remote }): { ok: Pin<boolean> } & Record<string, Pin> => ({
    ...readPins(points.map(mappingOf)),
    ok: okPin,
    ...(remote && { remote: pin.bool('Its Unipi is not the simulated one of this cell.') }),
  }),
  state: (): { counts: Record<string, Count> } => ({ counts: {} }),
  create(context) {
    const { points: rows } = context.settings;
    const inputs = rows.map(mappingOf).map((mapping) => {
      const point = inputPoint(mapping, context);
      if (mapping.at.property !== 'count') return point;
      return new CounterPoint(point, (context.state.counts[mapping.label] ??= { raw: 0, total: 0 }));
    });
    const part = { inputs, outputs: [], setup: rows.flatMap(setupOf) };
    const block = clientBlock(joinUnipi(context, part), part, context.outputs.ok);
    const { remote } = context.outputs;
    return {
      ...withValueShown(
        block,
        inputs.map((input) => () => input.slot.value),
      ),
      step(): void {
        block.step();
        if (remote) remote.value = block.isRemote();
      },
    };
  },
});
