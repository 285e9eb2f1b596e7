import { once } from 'node:events';
import type http from 'node:http';
import type net from 'node:net';
import path from 'node:path';
import { Accounts } from '../nodes/access/accounts';
import { hostAndPort, isLoopback } from '../nodes/core/addresses';
import { InputError, messageOf, reasonOf } from '../nodes/core/errors';
import { isRecord } from '../nodes/core/records';
import { dataDirIn } from '../nodes/host/folders';
import { endSpareThreads } from '../nodes/host/threads';
import { MAX_PORT } from '../nodes/links/common/network-errors';
import { EXIT, parseParameters, stopRequested, wholeNumber, type Command } from './command';
import { DEFAULT_DATA_FOLDER, openDataFolder, shippedCells } from './data-folder';
import { keepSpareCopies } from './data-folder/spare-copies';
import { editorTheme } from './editor-theme';
import { FrontDoor } from './front-door';
import { startThreadsFor } from './head-start';
import { embed, notifyEditors, type LogEntry } from './node-red';
import { delayOptimising } from './optimiser';
import { guardMessages } from './remote/message-guard';
import { RemoteLab } from './remote/remote-lab';
import { RemoteRoutes } from './remote/routes';
import { moveSecretsToCredentials } from './secrets';

/** The port is taken first, so a second start is refused before it touches the data folder. */
async function listen(server: http.Server, port: number, host: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as net.AddressInfo).port;
  } catch (error) {
    const remedy =
      isRecord(error) && error.code === 'EADDRINUSE'
        ? 'is in use. Choose another with --port; a second lab also needs its own --port-offset and --data.'
        : `cannot be opened (${messageOf(error)}). Choose another with --port.`;
    throw new InputError(`Port ${port} on ${host} ${remedy}`);
  }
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
  --host         another address than loopback needs an admin: see "taktline user"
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
    const userDir = path.resolve(values.data);
    if (!isLoopback(values.host) && !new Accounts(dataDirIn(userDir)).hasAdmin()) {
      throw new InputError(
        `--host ${values.host} opens the lab to others, and it has no admin. Add one: taktline user add NAME --role admin --data ${values.data}`,
      );
    }
    const cells = values.cells?.split(',').map((cell) => cell.trim().toLowerCase()) ?? shippedCells();

    const server = new FrontDoor();
    const port = await listen(server, wholeNumber('--port', values.port, MAX_PORT), values.host);
    const notices = await openDataFolder(userDir, cells);
    for (const notice of notices) console.error(notice);
    const optimiseAsUsual = delayOptimising();
    startThreadsFor(userDir, portOffset);
    const stopping = stopRequested();

    const settings = {
      userDir,
      uiHost: values.host,
      uiPort: port,
      apiMaxLength: '50mb',
      editorTheme: editorTheme('Taktline'),
      adminAuth: server.adminAuth(),
    };
    const { RED, host, failure } = await embed(server, { ...settings, logging }, { portOffset, guardsAll: true });
    notifyEditors(RED, notices);
    await keepSpareCopies(userDir).catch((error: unknown) =>
      printProblem({ msg: `No spare copy of the flows can be saved (${reasonOf(error)}). Free some space.` }),
    );
    await moveSecretsToCredentials({ RED, host, failure });
    RED.httpAdmin.use(RED.httpNode);
    guardMessages(RED, host);
    const remoteLab = new RemoteLab(host, { warn: (msg) => printProblem({ msg }) });
    await remoteLab.start();
    server.lab = { host, remote: new RemoteRoutes(remoteLab), handle: RED.httpAdmin };
    await host.opened();
    endSpareThreads();
    optimiseAsUsual();

    const address = `http://${hostAndPort(values.host, port)}`;
    if (failure !== undefined) console.error(`The flow in ${userDir} does not run: ${failure}. Fix it in the editor.`);
    const login = host.access.isOpen()
      ? `none needed at this computer; add accounts at ${address}/taktline/accounts`
      : 'needed';
    console.log(
      `Taktline is ready at ${address}/dashboard\n  Editor: ${address}/\n  Data:   ${userDir}\n  Login:  ${login}\nPress Ctrl+C to stop.`,
    );
    await stopping;
    await remoteLab.close();
    // Before Node-RED, which a slow node can hold up, and again for a deploy that starts its flows meanwhile.
    host.shutDown();
    await RED.stop();
    host.shutDown();
    await host.settled();
    return EXIT.fine;
  },
};
