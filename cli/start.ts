import { once } from 'node:events';
import http from 'node:http';
import type net from 'node:net';
import path from 'node:path';
import { InputError, messageOf } from '../nodes/core/errors';
import { isRecord } from '../nodes/core/records';
import { widgetFamily } from '../nodes/hmi';
import { families, paletteCategory } from '../nodes/host/catalog';
import { hostAndPort, isLoopback } from '../nodes/links/common/driver';
import { MAX_PORT } from '../nodes/links/common/network-errors';
import { EXIT, parseParameters, stopRequested, wholeNumber, type Command } from './command';
import { prepareDataFolder, shippedCells } from './data-folder';
import { embed, type LogEntry } from './node-red';

const DEFAULT_DATA_FOLDER = 'taktline-data';
const CORE_CATEGORIES = ['common', 'function', 'network', 'sequence', 'parser', 'storage'];

/** The port is taken first, so a second start is refused before it touches the data folder. */
async function listen(server: http.Server, port: number, host: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as net.AddressInfo).port;
  } catch (error) {
    const cause =
      isRecord(error) && error.code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${messageOf(error)})`;
    throw new InputError(`Port ${port} on ${host} ${cause}. Choose another with --port.`);
  }
}

function answerStarting(_request: http.IncomingMessage, response: http.ServerResponse): void {
  response.writeHead(503, { 'Retry-After': '1', Refresh: '1' }).end('Taktline is starting.');
}

/** Node-RED says these on every first start, and they ask for settings that this command does not offer. */
const NEEDLESS_NOTICE = /Projects disabled|system-generated key|Encrypted credentials not found/;

function printProblem({ type, id, name, msg }: LogEntry): void {
  const source = type === undefined ? '' : `[${type}: ${name ?? id ?? ''}] `;
  if (!NEEDLESS_NOTICE.test(messageOf(msg)))
    console.error(`${new Date().toLocaleTimeString()} ${source}${messageOf(msg)}`);
}

const logging = { problems: { level: 'warn', handler: () => printProblem } };

export const start: Command = {
  usage: 'start [--cells a,b] [--port 1880] [--host 127.0.0.1] [--data DIR] [--port-offset N]',
  help: `Runs Node-RED with the shipped cells: the editor at /, the pages at /dashboard.
  --cells        the shipped cells to add to the data folder's flows (default: all)
  --data         where your flows and retained data live (default: ./${DEFAULT_DATA_FOLDER})
  --port-offset  shifts the ports of device servers, never --port`,
  async run(parameters) {
    const { values } = parseParameters({
      args: parameters,
      options: {
        cells: { type: 'string' },
        port: { type: 'string', default: '1880' },
        host: { type: 'string', default: '127.0.0.1' },
        data: { type: 'string', default: DEFAULT_DATA_FOLDER },
        'port-offset': { type: 'string', default: '0' },
      },
    });
    const portOffset = wholeNumber('--port-offset', values['port-offset'], MAX_PORT);
    if (!isLoopback(values.host)) {
      throw new InputError(
        `--host ${values.host} would open the editor to others with no login. Use a loopback address.`,
      );
    }
    const cells = values.cells?.split(',').map((cell) => cell.trim().toLowerCase()) ?? shippedCells();
    const userDir = path.resolve(values.data);

    const server = http.createServer();
    let handle: http.RequestListener = answerStarting;
    server.on('request', (request, response) => handle(request, response));
    const port = await listen(server, wholeNumber('--port', values.port, MAX_PORT), values.host);
    await prepareDataFolder(userDir, cells);
    const stopping = stopRequested();

    const categories = [...[...families, widgetFamily].map(paletteCategory), 'subflows', ...CORE_CATEGORIES];
    const editorTheme = {
      page: { title: 'Taktline' },
      header: { title: 'Taktline' },
      tours: false,
      palette: { categories, catalogues: [] },
    };
    const settings = {
      userDir,
      uiHost: values.host,
      uiPort: port,
      flowFilePretty: true,
      apiMaxLength: '50mb',
      editorTheme,
    };
    const { RED, host, failure } = await embed(server, { ...settings, logging }, { portOffset });
    RED.httpAdmin.use(RED.httpNode);
    handle = RED.httpAdmin;
    await host.opened();

    const address = `http://${hostAndPort(values.host, port)}`;
    if (failure !== undefined) console.error(`The flow in ${userDir} does not run: ${failure}. Mend it in the editor.`);
    console.log(
      `Taktline is ready at ${address}/dashboard\n  Editor: ${address}/\n  Data:   ${userDir}\nPress Ctrl+C to stop.`,
    );
    await stopping;
    await RED.stop();
    host.shutDown();
    await host.settled();
    return EXIT.fine;
  },
};
