// Builds a server up to the point where it would listen. That takes seconds, so a lab has it done ahead.
import os from 'node:os';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { MessageSecurityMode, MonitoredItem, SecurityPolicy, Subscription } from 'node-opcua';
import type { ServerSetup } from '../server';
import { certificateStore } from './certificates';
import { LoginServer } from './login-server';
import { PNEM_NODESET } from './pnem-types';
import { standardNodeset } from './standard-nodeset';
import { applicationUri } from './thread';

const MAX_SESSIONS = 50;
const MIN_INTERVAL_MS = 10;

// The library's own floor of 50 ms is too slow for a PLC that runs a machine through this server.
Subscription.minimumPublishingInterval = MonitoredItem.minimumSamplingInterval = MIN_INTERVAL_MS;

let ahead: { setup: ServerSetup; server: Promise<LoginServer | undefined> } | undefined;

export const certificateFolderIn = (dataDir: string): string => path.join(dataDir, 'opcua', 'server');

export function buildAhead(setup: ServerSetup): void {
  // `takeServer` will meet the same error, and can report it.
  ahead = { setup, server: build(setup).catch(() => undefined) };
}

/** The one that was built ahead, if that guess was right, or else a new one. */
export async function takeServer(setup: ServerSetup): Promise<LoginServer> {
  const guess = ahead;
  ahead = undefined;
  const server = await guess?.server;
  if (server && isDeepStrictEqual(guess?.setup, setup)) return server;
  await server?.stop();
  return build(setup);
}

async function build({ address: { host, port, security, anonymous }, dataDir }: ServerSetup): Promise<LoginServer> {
  const certificateFolder = certificateFolderIn(dataDir);
  const isOpen = security === 'none';
  const options = {
    host,
    port,
    hostname: host === '0.0.0.0' || host === '::' ? os.hostname() : host,
    securityModes: [...(isOpen ? [MessageSecurityMode.None] : []), MessageSecurityMode.SignAndEncrypt],
    securityPolicies: [...(isOpen ? [SecurityPolicy.None] : []), SecurityPolicy.Basic256Sha256],
    serverCertificateManager: certificateStore(certificateFolder, security !== 'trusted'),
    userCertificateManager: certificateStore(path.join(certificateFolder, 'users'), false),
    serverInfo: {
      applicationUri: applicationUri('server'),
      applicationName: { text: 'Taktline' },
      productUri: 'urn:taktline',
    },
    nodesets: [
      { name: 'standard', source: standardNodeset() },
      { name: 'PNEM', source: PNEM_NODESET },
    ],
    buildInfo: { productName: 'Taktline', manufacturerName: 'Taktline' },
    maxConnectionsPerEndpoint: 2 * MAX_SESSIONS,
    serverCapabilities: { maxSessions: MAX_SESSIONS, minSupportedSampleRate: MIN_INTERVAL_MS },
  };
  const server = new LoginServer(options, { anonymous, dataDir });
  // At the first start each store makes a key, and both can do that at once.
  await Promise.all([options.userCertificateManager.initialize(), server.initialize()]);
  return server;
}
