import { pathToFileURL } from 'node:url';
import { CREDENTIALS_FILE, FLOW_FILE, saveWithCopies } from './spare-copies';

const LOCAL_STORAGE = '@node-red/runtime/lib/storage/localfilesystem';

/**
 * Node-RED's `storageModule`: its own, but for the saving of a deploy. On a full disk, Node-RED can put an empty file
 * in place of the good one, and report success.
 */
export async function storageFor(userDir: string, nodeRedFolder: string): Promise<object> {
  const local = (await import(pathToFileURL(require.resolve(LOCAL_STORAGE, { paths: [nodeRedFolder] })).href)) as {
    default: object;
  };
  // Node-RED offers changed passwords only once, also if saving them fails.
  let unsaved: object | undefined;
  async function saveCredentials(credentials = unsaved): Promise<void> {
    unsaved = credentials;
    if (credentials) await saveWithCopies(userDir, CREDENTIALS_FILE, credentials);
    unsaved = undefined;
  }
  async function saveFlows(flows: unknown): Promise<void> {
    await saveCredentials();
    await saveWithCopies(userDir, FLOW_FILE, flows);
  }
  return { ...local.default, saveFlows, saveCredentials };
}
