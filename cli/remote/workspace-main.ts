// The program of a workspace's process: one student's Node-RED.
import { once } from 'node:events';
import http from 'node:http';
import type net from 'node:net';
import type { Duplex } from 'node:stream';
import { machineModel, type LabImage, type WorkspaceImage } from '../../nodes/classroom/remote/lab-machine';
import { PACKAGE_ROOT } from '../../nodes/host/folders';
import type { Host } from '../../nodes/host/host';
import { embed } from '../node-red';
import { editorTheme } from '../editor-theme';
import { startWatchdog } from '../watchdog';
import { SECRET_HEADER, type FromWorkspace, type ToWorkspace, type WorkspaceSetup } from './protocol';
import { MAX_FLOW_MB } from './shelf';

/** Node-RED's nodes for programs, files and the network. */
const LEFT_OUT = [
  ...['90-exec', '10-file', '23-watch', '05-tls', '06-httpproxy', '10-mqtt'],
  ...['21-httpin', '21-httprequest', '22-websocket', '31-tcpin', '32-udp'],
].map((file) => `${file}.js`);

class PrivateServer extends http.Server {
  constructor(private readonly secret: string) {
    super();
  }

  override emit(event: string, ...parameters: unknown[]): boolean {
    const [request, reply] = parameters as [http.IncomingMessage, http.ServerResponse | Duplex];
    if (!['request', 'upgrade'].includes(event) || request.headers[SECRET_HEADER] === this.secret)
      return super.emit(event, ...parameters);
    if (reply instanceof http.ServerResponse) reply.writeHead(403).end("Go through the lab's page Bookings.");
    else reply.destroy();
    return true;
  }
}

function send(message: FromWorkspace): void {
  if (process.connected) process.send?.(message);
}

async function exchange(host: Host, image: LabImage): Promise<WorkspaceImage | undefined> {
  await host.settled();
  for (const { runner } of host.cells.values()) {
    const answer = await runner.call('ask', machineModel.name, image).catch(() => undefined);
    if (answer) return answer as WorkspaceImage;
  }
  return undefined;
}

async function start({ folder, title, memoryMb, startsFlow }: WorkspaceSetup, secret: string): Promise<void> {
  startWatchdog(memoryMb);
  const server = new PrivateServer(secret);
  const { RED, host } = await embed(server, {
    userDir: folder,
    nodesDir: [PACKAGE_ROOT],
    nodesExcludes: LEFT_OUT,
    httpNodeRoot: false,
    safeMode: !startsFlow,
    credentialSecret: false,
    apiMaxLength: `${MAX_FLOW_MB}mb`,
    functionExternalModules: false,
    externalModules: {
      autoInstall: false,
      palette: { allowInstall: false, allowUpload: false, allowList: ['@taktline/*'], denyList: ['*'] },
      modules: { allowInstall: false },
    },
    diagnostics: { enabled: false },
    logging: { console: { level: 'off' } },
    editorTheme: { ...editorTheme(title), header: { title, url: '/taktline/bookings' } },
  });
  server.on('request', RED.httpAdmin);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  process.on('message', (message: ToWorkspace) => {
    if (message.kind === 'image') void exchange(host, message.image).then((image) => send({ kind: 'image', image }));
  });
  send({ kind: 'listening', port: (server.address() as net.AddressInfo).port });
}

process.once('message', (message: ToWorkspace) => {
  if (message.kind === 'start') void start(message.setup, message.secret);
});
