// What both OPC UA threads need.
import os from 'node:os';
import { parentPort, type MessagePort } from 'node:worker_threads';
import { OPCUACertificateManager, StatusCodes, type StatusCode } from 'node-opcua';

/** Serves each channel that the host hands over. With none left it says how many it has had, and the host ends it. */
export function serveChannels(serve: (channel: MessagePort) => Promise<void>): void {
  let [received, open] = [0, 0];
  parentPort?.on('message', (channel: MessagePort) => {
    received++;
    open++;
    void serve(channel).finally(() => {
      if (--open === 0) parentPort?.postMessage(received);
    });
  });
}

export function applicationUri(role: 'server' | 'client'): string {
  return `urn:${os.hostname()}:taktline:${role}`;
}

/**
 * An unknown certificate always goes to `rejected`, also when it is let through. The library's own switch would file
 * it as trusted, and it would stay so once the user asks for trusted peers only.
 */
export function certificateStore(rootFolder: string, acceptsAny: boolean): OPCUACertificateManager {
  const store = new OPCUACertificateManager({ rootFolder, automaticallyAcceptUnknownCertificate: false });
  if (!acceptsAny) return store;
  const check = store.checkCertificate.bind(store);
  const checkCertificate = (
    chain: Buffer | Buffer[],
    callback?: (error: null, status: StatusCode) => void,
  ): Promise<StatusCode> =>
    check(chain)
      .catch(() => StatusCodes.BadCertificateInvalid)
      .then((status) => {
        const outcome = status.equals(StatusCodes.BadCertificateInvalid) ? status : StatusCodes.Good;
        callback?.(null, outcome);
        return outcome;
      });
  return Object.assign(store, { checkCertificate });
}
