import { hostAndPort, loopbackEndpoint } from '../../core/addresses';
import { defineBlock } from '../../core/block';
import { InputError } from '../../core/errors';
import type { LinkKind } from '../../core/link';
import { mapRows, onceOnly, requireRows } from '../../core/lists';
import { setting, type SettingsOf } from '../../core/settings';
import { checkStopState } from '../../core/signals';
import type { Points } from '../common/exchange';
import { clientBlock, mappedPoints, okPin, readPins, writePins, type WrittenMapping } from '../common/mapping';
import {
  directionColumn,
  hostSetting,
  MAX_ROWS,
  onStopColumn,
  pollSetting,
  portSetting,
  signalColumn,
  timeoutSetting,
} from '../common/settings';
import { capacityOf } from './codec';
import {
  locate,
  locationColumns,
  notationSetting,
  overlapGuard,
  requireWritable,
  valueTypeOf,
  widthOf,
  type Location,
} from './location';
import { MAX_SERIAL_UNIT } from './protocol';

const TCP = { transport: ['tcp'] };
const RTU = { transport: ['rtu'] };

const settings = {
  transport: setting.choice({
    label: 'Transport',
    help: 'A network, or a serial line such as RS-485.',
    options: { tcp: 'Modbus TCP', rtu: 'Modbus RTU' },
    initial: 'tcp',
  }),
  host: hostSetting({ label: 'Host', help: "The device's IP address or name.", when: TCP }),
  port: portSetting(502, 'Most devices use 502.', TCP),
  path: setting.text({ label: 'Serial port', help: 'Such as `/dev/ttyUSB0` or `COM3`.', when: RTU }),
  baudRate: setting.number({
    label: 'Speed',
    help: 'As set in the devices.',
    unit: 'baud',
    initial: 19_200,
    min: 300,
    max: 4_000_000,
    integer: true,
    when: RTU,
  }),
  framing: setting.choice({
    label: 'Framing',
    help: 'Data bits, parity and stop bits.',
    options: { '8E1': '8E1', '8N1': '8N1', '8N2': '8N2', '8O1': '8O1' },
    initial: '8E1',
    when: RTU,
  }),
  pollMs: pollSetting(100),
  timeoutMs: timeoutSetting,
  maxGap: setting.number({
    label: 'Largest gap',
    help: 'Unlisted addresses that one read may span. 0 reads none of them.',
    initial: 16,
    min: 0,
    max: 2000,
    integer: true,
  }),
  writeFunctions: setting.choice({
    label: 'Write with',
    help: 'Some devices know only one kind.',
    options: {
      auto: 'whichever function fits',
      single: 'functions 5 and 6 only',
      multiple: 'functions 15 and 16 only',
    },
    initial: 'auto',
  }),
  notation: notationSetting,
  points: setting.table({
    label: 'Points',
    help: 'The signals that it reads and writes.',
    maxRows: MAX_ROWS,
    columns: {
      signal: signalColumn,
      direction: directionColumn,
      unit: setting.number({
        label: 'Unit',
        help: 'Its Modbus id.',
        initial: 1,
        min: 0,
        max: 255,
        integer: true,
        weight: 1.2,
      }),
      ...locationColumns,
      onStop: onStopColumn,
    },
    initial: [],
  }),
};

type ClientSettings = SettingsOf<typeof settings>;
export type UnitLocation = Location & { unit: number };
export type TcpAddress = Pick<ClientSettings, 'host' | 'port'>;
export type SerialAddress = Pick<ClientSettings, 'path' | 'baudRate' | 'framing'>;
export type ClientPart = Points<UnitLocation> &
  Pick<ClientSettings, 'pollMs' | 'timeoutMs' | 'maxGap' | 'writeFunctions'>;

export const modbusClientLink: LinkKind<TcpAddress | SerialAddress, ClientPart> = { name: 'modbus client' };

function mappings({ points, notation }: ClientSettings, wanted: 'read' | 'write'): WrittenMapping<UnitLocation>[] {
  return points
    .filter(({ direction }) => direction === wanted)
    .map((row) => {
      const at = { ...locate(row, notation), unit: row.unit };
      const key = `${at.area} ${at.address}`;
      const { signal, onStop } = row;
      return { at, key, label: signal, signal, type: valueTypeOf(at), onStop, capacity: capacityOf(at) };
    });
}

export const modbusClient = defineBlock({
  type: 'takt-modbus-client',
  title: 'Modbus client',
  icon: 'exchange',
  summary: "Reads and writes a cell's signals in Modbus devices, over TCP or a serial line.",
  details: [
    'Each row ties a signal to a bit, a register or a pair of registers. Neighbouring rows are read in one request. Several units can share the connection, and one that is silent does not stop the others.',
    "While a unit does not answer, the signals read from it are bad and take the stop state listed in the cell's dialog. The link retries by itself. Once it is back it writes the present values, never those from in between.",
    'Written points are read back, and set again if something else has changed them. A number that does not fit its type is not written: the point takes its On stop value instead.',
    'When the cell stops or a row is deleted, a written point takes its On stop value. If the cable is pulled or the computer fails, only the device can do that: switch on its own watchdog, which its manual may call a communication timeout or a safe state.',
  ],
  settings,
  startsFlow: true,
  reaches: ({ transport, host, port }) => (transport === 'tcp' ? loopbackEndpoint('modbus', host, port) : undefined),
  label: ({ transport, host, port, path }) => `Modbus ${transport === 'tcp' ? hostAndPort(host, port) : path}`,
  check({ transport, path, points, notation, writeFunctions }): void {
    if (transport === 'rtu' && path === '') throw new InputError('Serial port: it is empty; enter its path or name.');
    requireRows('Points', points);
    const [readOnce, refuseOverlap] = [onceOnly(), overlapGuard()];
    mapRows('Points', points, (row) => {
      const at = locate(row, notation);
      if (transport === 'rtu' && (row.unit === 0 || row.unit > MAX_SERIAL_UNIT))
        throw new InputError(`no device on a serial line answers as unit ${row.unit}; give 1 to ${MAX_SERIAL_UNIT}.`);
      if (row.direction === 'read') return readOnce(`signal "${row.signal}"`);
      requireWritable(at);
      refuseOverlap(at, row.unit);
      checkStopState(valueTypeOf(at), row.onStop);
      if (writeFunctions === 'single' && widthOf(at) > 1)
        throw new InputError('function 6 cannot write 32 bits at once; change "Write with".');
    });
  },
  runsOnBadInputs: true,
  inputs: (chosen) => writePins(mappings(chosen, 'write')),
  outputs: (chosen) => ({ ok: okPin, ...readPins(mappings(chosen, 'read')) }),
  create(context) {
    const { id, settings: chosen, cell } = context;
    const { transport, host, port, path, baudRate, framing } = chosen;
    const points = mappedPoints(mappings(chosen, 'read'), mappings(chosen, 'write'), context);
    const address = transport === 'tcp' ? { host, port } : { path, baudRate, framing };
    return clientBlock(cell.link(modbusClientLink, id, address, { ...chosen, ...points }), points, context.outputs.ok);
  },
});
