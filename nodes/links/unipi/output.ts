import { defineBlock } from '../../core/block';
import { InputError } from '../../core/errors';
import { mapRows, onceOnly, requireRows } from '../../core/lists';
import { setting, type SettingsOf } from '../../core/settings';
import { checkStopState } from '../../core/signals';
import { clientBlock, okPin, outputPoint, writePins, type WrittenMapping } from '../common/mapping';
import { InputPoint, type Capacity, type OutputPoint } from '../common/points';
import { onStopColumn, optionalSignalColumn } from '../common/settings';
import { constantOutput, joinUnipi, pointColumn, requireOnDevice, unipi, type Aspect } from './device';
import { isAnalog, isOutput, parsePoint } from './models';
import { labelFor, MAX_POINT_ROWS, withValueShown } from './rows';

const FULL_SCALE = { V: 10, mA: 20 };
/** Of full scale: room for rounding in the logic, and for the calibration in what is read back. */
const ANALOG_MARGIN = 0.02;

const columns = {
  point: pointColumn(isOutput, 'DO 1.1'),
  signal: optionalSignalColumn,
  onStop: onStopColumn,
  range: setting.choice({
    label: 'AO range',
    help: 'A value outside it is not written: the output takes its On stop state.',
    options: { V: '0 to 10 V', mA: '0 to 20 mA' },
    initial: 'V',
    weight: 2.6,
  }),
};
type Row = SettingsOf<typeof columns>;

function mappingOf({ point: label, signal, onStop, range }: Row): WrittenMapping<Aspect> {
  const point = parsePoint(label);
  const common = { at: { ...point, property: 'value' } as const, label, key: label, signal, onStop };
  return isAnalog(point) ? { ...common, type: 'number', unit: range } : { ...common, type: 'bool' };
}

function analogCapacity(unit: Row['range']): Capacity {
  const fullScale = FULL_SCALE[unit];
  const margin = ANALOG_MARGIN * fullScale;
  return {
    range: `0 to ${fullScale} ${unit}`,
    fits: (value) => Number(value) >= -margin && Number(value) <= fullScale + margin,
    nearest: (value) => Math.min(fullScale, Math.max(0, Number(value))),
    tolerance: margin,
  };
}

export const unipiOutput = defineBlock({
  type: 'takt-unipi-out',
  title: 'Unipi output',
  icon: 'plug',
  summary: 'Drives the transistor outputs, relays, analog output and LEDs of a Unipi.',
  details: [
    "A row with a signal follows that signal. A row without one is a pin, named by the point's label. An output is read back, and written again if something else has changed it.",
    'A deploy does not disturb an output. It takes its On stop state when the cell stops, its row or node goes, or its signal is bad.',
    'An output that messages set is left as it is until one comes. A message is done once the Unipi has the value. If the link fails first, the message fails, and is not carried out later.',
  ],
  settings: {
    points: setting.table({
      label: 'Points',
      help: 'What it drives.',
      maxRows: MAX_POINT_ROWS,
      columns,
      initial: [{ point: 'DO 1.1', signal: '', onStop: 'off', range: 'V' }],
    }),
  },
  device: unipi,
  label: ({ points }) => labelFor(points, 'outputs'),
  check({ points }): void {
    const once = onceOnly();
    requireRows('Points', points);
    mapRows('Points', points, (row) => {
      once(row.point);
      checkStopState(mappingOf(row).type, row.onStop);
      if (row.range === 'mA' && !isAnalog(parsePoint(row.point)))
        throw new InputError('only an AO drives milliamperes; choose one, or set the range back to volts.');
    });
  },
  checkDevice({ points }, device): void {
    mapRows('Points', points, (row) => requireOnDevice(device, parsePoint(row.point), row.range === 'mA'));
  },
  inputs: ({ points }) => writePins(points.map(mappingOf)),
  outputs: () => ({ ok: okPin }),
  create(context) {
    const setup: OutputPoint<Aspect>[] = [];
    const outputs = context.settings.points.map((row) => {
      const [point, output] = [parsePoint(row.point), outputPoint(mappingOf(row), context)];
      if (!isAnalog(point)) return { ...output, echo: new InputPoint(output.at, output.label, 'bool') };
      setup.push(constantOutput({ ...point, property: 'current' }, `${row.point} mode`, row.range === 'mA'));
      const echo = new InputPoint(output.at, output.label, 'number');
      return { ...output, echo, capacity: analogCapacity(row.range) };
    });
    const part = { inputs: [], outputs, setup };
    const block = clientBlock(joinUnipi(context, part), part, context.outputs.ok);
    return {
      ...withValueShown(
        block,
        outputs.map((output) => () => output.echo.latest),
      ),
      admit: (pin, set) => outputs.find(({ label }) => label === pin)?.delivery?.command(set),
    };
  },
});
