import { loopbackEndpoint } from '../../core/addresses';
import { defineBlock } from '../../core/block';
import { InputError, quote } from '../../core/errors';
import type { LinkKind } from '../../core/link';
import { mapRows, onceOnly, requireRows } from '../../core/lists';
import { setting, type SettingsOf } from '../../core/settings';
import { checkStopState } from '../../core/signals';
import { VALUE_TYPES } from '../../core/values';
import type { Points } from '../common/exchange';
import { clientBlock, mappedPoints, okPin, readPins, writePins, type WrittenMapping } from '../common/mapping';
import { checkedText, directionColumn, MAX_ROWS, onStopColumn, signalColumn, timeoutSetting } from '../common/settings';

export const BROWSE_ROUTE = 'taktline/opcua/browse';

/** The settings that say whom to connect to, and how. */
export const connectionSettings = {
  endpoint: checkedText(
    { label: 'Endpoint', help: "The server's address.", initial: 'opc.tcp://127.0.0.1:4840' },
    (text) => {
      if (/^opc\.tcp:\/\/([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?(\/\S*)?$/i.test(text)) return text;
      throw new InputError(`${quote(text)} is no endpoint; write one such as opc.tcp://127.0.0.1:4840.`);
    },
  ),
  security: setting.choice({
    label: 'Security',
    help: 'Encrypted is Basic256Sha256, sign and encrypt.',
    options: { none: 'none', encrypted: 'encrypted, to any server', trusted: 'encrypted, to a trusted server' },
    initial: 'none',
  }),
  user: setting.text({ label: 'User', help: 'Empty for none.' }),
  password: {
    ...setting.text({
      label: 'Password',
      help: "It is kept in Node-RED's credentials, so an export does not have it.",
    }),
    isSecret: true,
  },
};

const nodeIdColumn = checkedText(
  { label: 'Node id', help: 'Such as `ns=1;s=line/line.start`, or with `nsu=URI`.', weight: 8 },
  (text) => {
    if (/^((ns=\d{1,5}|nsu=[^;]+);)?(i=\d{1,10}|s=.+|g=[\da-fA-F-]{36}|b=[\w+/=]+)$/.test(text)) return text;
    throw new InputError(
      `${quote(text)} is no node id; write one such as ns=2;s=Motor.Speed or ns=2;i=17, or browse for it.`,
    );
  },
);

const settings = {
  ...connectionSettings,
  intervalMs: setting.number({
    label: 'Interval',
    help: 'How often the server looks for changes. 0 asks for every change at once.',
    unit: 'ms',
    initial: 100,
    min: 0,
    max: 60_000,
  }),
  timeoutMs: { ...timeoutSetting, initial: 2000 },
  points: setting.table({
    label: 'Points',
    help: 'The signals that it reads and writes.',
    maxRows: MAX_ROWS,
    browseRoute: BROWSE_ROUTE,
    columns: {
      signal: signalColumn,
      direction: directionColumn,
      nodeId: nodeIdColumn,
      type: setting.choice({ label: 'Type', help: 'Of the signal.', options: VALUE_TYPES, initial: 'bool', weight: 3 }),
      onStop: onStopColumn,
    },
    initial: [],
  }),
};

type ClientSettings = SettingsOf<typeof settings>;
export type ConnectionSettings = SettingsOf<typeof connectionSettings>;
export type ClientPart = Points<string> & Pick<ClientSettings, 'intervalMs' | 'timeoutMs'>;

export const opcuaClientLink: LinkKind<ConnectionSettings, ClientPart> = { name: 'opcua client' };

function mappings({ points }: ClientSettings, wanted: 'read' | 'write'): WrittenMapping<string>[] {
  return points
    .filter(({ direction }) => direction === wanted)
    .map((row) => ({ ...row, at: row.nodeId, key: row.nodeId, label: row.signal }));
}

export const opcuaClient = defineBlock({
  type: 'takt-opcua-client',
  title: 'OPC UA client',
  icon: 'random',
  summary: "Reads and writes a cell's signals in an OPC UA server.",
  details: [
    'Browse the server from the dialog, and click a variable to add its row. What it reads, it subscribes to. A number is written in the type that the variable has, and rounded. One that does not fit is not written: the variable takes its On stop value instead. Written variables are read back, and set again if something else has changed them.',
    "While the server does not answer, or gives a variable a status that is not good, its signal is bad and takes the stop state listed in the cell's dialog. The link retries by itself. Once it is back it writes the present values, never those from in between.",
    'If the cable is pulled or this computer fails, written variables stay as they are. Give the PLC a watchdog: write it a signal that keeps changing, and let its program stop the machine when that stands still.',
    "Certificates are in `taktline/opcua/client` in the Node-RED user folder. To trust a server, let it try once, then move the server's file from `rejected` to `trusted/certs`.",
  ],
  settings,
  startsFlow: true,
  reaches({ endpoint }): string | undefined {
    const [, host = '', port] = /^opc\.tcp:\/\/\[?(.*?)]?:(\d+)(?:\/|$)/i.exec(endpoint) ?? [];
    return loopbackEndpoint('opcua', host, Number(port));
  },
  label: ({ endpoint }) => `OPC UA ${endpoint.replace(/^opc\.tcp:\/\//i, '')}`,
  check({ points }): void {
    const once = onceOnly();
    requireRows('Points', points);
    mapRows('Points', points, ({ signal, direction, nodeId, type, onStop }) => {
      once(direction === 'read' ? `signal "${signal}"` : `node ${JSON.stringify(nodeId)}`);
      if (direction === 'write') checkStopState(type, onStop);
    });
  },
  runsOnBadInputs: true,
  inputs: (chosen) => writePins(mappings(chosen, 'write')),
  outputs: (chosen) => ({ ok: okPin, ...readPins(mappings(chosen, 'read')) }),
  create(context) {
    const { id, settings: chosen, cell } = context;
    const { endpoint, security, user, password } = chosen;
    const points = mappedPoints(mappings(chosen, 'read'), mappings(chosen, 'write'), context);
    const link = cell.link(opcuaClientLink, id, { endpoint, security, user, password }, { ...chosen, ...points });
    return clientBlock(link, points, context.outputs.ok);
  },
});
