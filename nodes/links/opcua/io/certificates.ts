import { X509Certificate } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { OPCUACertificateManager, StatusCodes, type StatusCode } from 'node-opcua';

/** The fingerprints of a folder's certificates, by file. */
async function certificatesIn(folder: string): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  for (const file of (await fs.readdir(folder)).map((name) => path.join(folder, name))) {
    try {
      found.set(file, new X509Certificate(await fs.readFile(file)).fingerprint256);
    } catch {
      // No certificate, or moved just now.
    }
  }
  return found;
}

/**
 * A store in which `trusted/certs` alone decides, as it stands at each check. Left to itself the library watches the
 * folders with a delay, and a peer that retries while its file is being moved ends up rejected for good.
 *
 * An unknown certificate always goes to `rejected`, also when it is let through. The library's own switch would file
 * it as trusted, and it would stay so once the user asks for trusted peers only.
 */
export function certificateStore(rootFolder: string, acceptsAny: boolean): OPCUACertificateManager {
  const store = new OPCUACertificateManager({
    rootFolder,
    automaticallyAcceptUnknownCertificate: false,
    disableFileWatchers: true,
  });
  const check = store.checkCertificate.bind(store);
  let loaded = '';
  let latest: Promise<unknown> = Promise.resolve();

  async function followFolders(): Promise<void> {
    await store.initialize();
    const [trusted, rejected] = [await certificatesIn(store.trustedFolder), await certificatesIn(store.rejectedFolder)];
    const listing = JSON.stringify([...trusted, ...rejected]);
    if (listing === loaded) return;
    const trustedPrints = new Set(trusted.values());
    for (const [file, fingerprint] of rejected) if (trustedPrints.has(fingerprint)) await fs.rm(file, { force: true });
    await store.reloadCertificates();
    loaded = listing;
  }

  function checkCertificate(
    chain: Buffer | Buffer[],
    callback?: (error: null, status: StatusCode) => void,
  ): Promise<StatusCode> {
    const checked = latest
      .then(followFolders)
      .then(() => check(chain))
      .catch(() => StatusCodes.BadCertificateInvalid)
      .then((status) => (acceptsAny && !status.equals(StatusCodes.BadCertificateInvalid) ? StatusCodes.Good : status));
    latest = checked;
    if (callback) void checked.then((status) => callback(null, status));
    return checked;
  }

  return Object.assign(store, { checkCertificate });
}
