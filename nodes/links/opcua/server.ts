import { endpointName } from '../../core/addresses';
import { defineBlock } from '../../core/block';
import type { LinkKind } from '../../core/link';
import { pin } from '../../core/pins';
import { setting, type SettingsOf } from '../../core/settings';
import { serverBlock, serverPins, type ServerState } from '../common/serving';
import {
  ACCESS,
  accessColumn,
  listenSetting,
  MAX_ROWS,
  portSetting,
  requireEachSignalOnce,
  signalColumn,
  watchdogSetting,
} from '../common/settings';

const settings = {
  host: listenSetting,
  port: portSetting(4840, 'Cells that give the same port share one server.'),
  security: setting.choice({
    label: 'Security',
    help: 'Encrypted is Basic256Sha256, sign and encrypt.',
    options: {
      none: 'clients choose: none, or encrypted',
      encrypted: 'encrypted only, for any client',
      trusted: 'encrypted only, for trusted clients',
    },
    initial: 'none',
  }),
  anonymous: setting.choice({
    label: 'Without login',
    help: 'While there are no accounts, clients on this computer need none.',
    options: { refused: 'a client is refused', viewer: 'a client is a viewer', operator: 'a client is an operator' },
    initial: 'refused',
  }),
  others: setting.choice({
    label: 'Other signals',
    help: 'Those that the table does not list.',
    options: {
      write: 'can be read, and written unless a block writes them',
      read: 'can be read',
      hidden: 'are hidden',
    },
    initial: 'write',
  }),
  watchdogMs: watchdogSetting,
  signals: setting.table({
    label: 'Signals',
    help: 'Those with an access of their own.',
    maxRows: MAX_ROWS,
    columns: {
      signal: signalColumn,
      access: setting.choice({ ...accessColumn, options: { ...ACCESS, hidden: 'hidden' } }),
    },
    initial: [],
  }),
};

type ServerSettings = SettingsOf<typeof settings>;
export type ServerAddress = Pick<ServerSettings, 'host' | 'port' | 'security' | 'anonymous'>;
export interface ServerSetup {
  address: ServerAddress;
  dataDir: string;
}
export type ServerPart = Pick<ServerSettings, 'others' | 'watchdogMs' | 'signals'> & { state: ServerState };

/** The settings that cells must agree on to share a server. */
export function addressOf({ host, port, security, anonymous }: ServerAddress, portOffset = 0): ServerAddress {
  return { host, port: port + portOffset, security, anonymous };
}

export const opcuaServerLink: LinkKind<ServerAddress, ServerPart> = { name: 'opcua server' };

export const opcuaServer = defineBlock({
  type: 'takt-opcua-server',
  title: 'OPC UA server',
  icon: 'sitemap',
  summary: "Serves its cell's signals over OPC UA, in a folder with the cell's name.",
  details: [
    'A signal is `ns=1;s=CELL/SIGNAL`, of type Boolean, Double or String. Its status is Good, GoodLocalOverride while it is forced, or BadNoCommunication.',
    'A command is also the method `ns=1;s=CELL/SIGNAL()` of the folder, and gives its signal a pulse of one scan. A watched signal is an output of an outside PLC. It is bad until that has first written it. When that client sends nothing for the watchdog time, it turns bad and takes its stop state.',
    'Energy devices appear in its folder as OPC 30141 (PROFIenergy) has them, with the access of the other signals.',
    'Certificates are in `taktline/opcua/server` in the Node-RED user folder. To trust a client, let it try once, then move its file from `rejected` to `trusted/certs`.',
    "Clients log in with the name and password of an account. A viewer reads; writing takes the signal's role, which is operator unless the cell's dialog says otherwise.",
  ],
  settings,
  startsFlow: true,
  serves: ({ port }) => endpointName('opcua', port),
  label: ({ port }) => `OPC UA server :${port}`,
  check: ({ signals }) => requireEachSignalOnce(signals),
  // Only a command has a known type. The link looks the other rows up, and says if one is missing.
  runsOnBadInputs: true,
  inputs: ({ signals }) =>
    Object.fromEntries(
      signals.flatMap(({ signal, access }, index) =>
        access === 'command'
          ? [[`row ${index + 1}`, pin.bool('Served.', { signal, fixed: true, operates: true })]]
          : [],
      ),
    ),
  outputs: () => serverPins,
  create({ id, settings: chosen, outputs, cell }) {
    const { others, watchdogMs, signals } = chosen;
    return serverBlock(outputs, (state) =>
      cell.link(opcuaServerLink, id, addressOf(chosen), { others, watchdogMs, signals, state }),
    );
  },
});
