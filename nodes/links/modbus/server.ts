import { endpointName } from '../../core/addresses';
import { defineBlock } from '../../core/block';
import { InputError } from '../../core/errors';
import type { LinkKind } from '../../core/link';
import { mapRows, requireRows } from '../../core/lists';
import { pin } from '../../core/pins';
import { setting, type SettingsOf } from '../../core/settings';
import { serverBlock, serverPins, type ServerState } from '../common/serving';
import {
  accessColumn,
  checkedText,
  listenSetting,
  MAX_ROWS,
  portSetting,
  signalColumn,
  watchdogSetting,
  type Access,
} from '../common/settings';
import { clientFilter } from './allowed-clients';
import type { TcpAddress } from './client';
import {
  locate,
  locationColumns,
  notationSetting,
  overlapGuard,
  requireWritable,
  valueTypeOf,
  type Location,
} from './location';

const settings = {
  host: listenSetting,
  port: portSetting(5020, '502 is the standard, but needs special rights.'),
  allowedClients: checkedText(
    {
      label: 'Clients',
      help: 'The IPv4 addresses or networks that may connect, such as `127.0.0.0/24`. Empty allows all.',
    },
    (list) => {
      clientFilter(list);
      return list;
    },
  ),
  readOnly: setting.flag({ label: 'Read-only', help: 'Refuse every write, whatever the table says.', initial: false }),
  watchdogMs: watchdogSetting,
  notation: notationSetting,
  points: setting.table({
    label: 'Points',
    help: 'The signals that it serves.',
    maxRows: MAX_ROWS,
    columns: { signal: signalColumn, access: accessColumn, ...locationColumns },
    initial: [],
  }),
};

type ServerSettings = SettingsOf<typeof settings>;

export interface ServedPoint {
  signal: string;
  access: Access;
  at: Location;
}

export interface ServerPart extends Pick<ServerSettings, 'allowedClients' | 'readOnly' | 'watchdogMs'> {
  points: readonly ServedPoint[];
  state: ServerState;
}

export const modbusServerLink: LinkKind<TcpAddress, ServerPart> = { name: 'modbus server' };

function servedPoints({ points, notation }: ServerSettings): ServedPoint[] {
  const refuseOverlap = overlapGuard();
  return mapRows('Points', points, (row) => {
    const { signal, access } = row;
    const at = locate(row, notation);
    refuseOverlap(at);
    if (access !== 'read') requireWritable(at);
    if (access === 'command' && at.type !== 'bit') throw new InputError('a command is a pulse; set the type to bit.');
    return { signal, access, at };
  });
}

export const modbusServer = defineBlock({
  type: 'takt-modbus-server',
  title: 'Modbus server',
  icon: 'server',
  summary: "Serves a cell's signals over Modbus TCP, to a PLC or a SCADA system.",
  details: [
    'It answers functions 1 to 6, 15, 16 and 23, to any unit id. A write is taken whole or not at all, and acts at the next scan. A signal that a block writes refuses it with exception 2.',
    'A command coil gives its signal a pulse of one scan, and reads 1 until that is over. A watched signal is an output of an outside PLC. It is bad until that has first written it. When no request has come from that address for the watchdog time, it turns bad and takes its stop state.',
    'Modbus has no login. Whoever can connect can write what an operator may, and everything while there are no accounts. So limit the clients or make it read-only before you listen beyond loopback.',
  ],
  settings,
  startsFlow: true,
  serves: ({ port }) => endpointName('modbus', port),
  label: ({ port }) => `Modbus server :${port}`,
  check(chosen): void {
    requireRows('Points', servedPoints(chosen));
  },
  runsOnBadInputs: true,
  inputs: (chosen) =>
    Object.fromEntries(
      servedPoints(chosen).map(({ signal, access, at }, index) => [
        `row ${index + 1}`,
        pin.value(valueTypeOf(at), 'Served.', { signal, fixed: true, operates: access !== 'read' }),
      ]),
    ),
  outputs: () => serverPins,
  create({ id, settings: chosen, outputs, cell }) {
    const { host, port } = chosen;
    return serverBlock(outputs, (state) =>
      cell.link(modbusServerLink, id, { host, port }, { ...chosen, points: servedPoints(chosen), state }),
    );
  },
});
