// Node-RED takes a damaged file for an empty one, and saves over it. Its backup is from before the last deploy.
import fs from 'node:fs/promises';
import path from 'node:path';
import { InputError, reasonOf } from '../../nodes/core/errors';
import { isRecord } from '../../nodes/core/records';
import { ignoreMissing, OWNER_ONLY, replaceFiles } from '../../nodes/core/sealed-file';
import { dataDirIn } from '../../nodes/host/folders';
import { flowOf } from '../files';

interface GuardedFile {
  name: string;
  /** Node-RED's own. */
  backup: string;
  holds: string;
  mode?: number;
  suits(content: unknown): boolean;
}

export const FLOW_FILE: GuardedFile = {
  name: 'flows.json',
  backup: '.flows.json.backup',
  holds: 'your flows',
  suits: (content) => flowOf(content) === content,
};

export const CREDENTIALS_FILE: GuardedFile = {
  name: 'flows_cred.json',
  backup: '.flows_cred.json.backup',
  holds: "your nodes' passwords",
  mode: OWNER_ONLY,
  suits: isRecord,
};

const GUARDED: readonly GuardedFile[] = [
  FLOW_FILE,
  CREDENTIALS_FILE,
  {
    name: '.config.runtime.json',
    backup: '.config.runtime.json.backup',
    holds: "the key to your nodes' passwords",
    mode: OWNER_ONLY,
    suits: isRecord,
  },
];

const spareOf = (folder: string, { name }: GuardedFile): string => path.join(dataDirIn(folder), 'copies', name);
const read = (file: string): Promise<string | undefined> => fs.readFile(file, 'utf8').catch(ignoreMissing);

function isGood(text: string, file: GuardedFile): boolean {
  try {
    return file.suits(JSON.parse(text.replace(/^\uFEFF/, '')));
  } catch {
    return false;
  }
}

/** The backup gets what the file held, and the spare copy what it holds now. A failure leaves the file as it was. */
export async function saveWithCopies(folder: string, file: GuardedFile, content: unknown): Promise<void> {
  const target = path.join(folder, file.name);
  try {
    const before = await read(target);
    if (before !== undefined) await replaceFiles([path.join(folder, file.backup)], before, file.mode);
    await replaceFiles([target, spareOf(folder, file)], JSON.stringify(content, undefined, 4), file.mode);
  } catch (error) {
    const message = `${target} cannot be saved (${reasonOf(error)}). Free some space or fix the folder's permissions, then try again.`;
    // Node-RED passes an error on to the editor only if it has a code.
    throw Object.assign(new InputError(message), { code: 'cannot_save' });
  }
}

/** For files that others have written: Node-RED at its start, an earlier release, or the user. */
export async function keepSpareCopies(folder: string): Promise<void> {
  for (const file of GUARDED) {
    const text = await read(path.join(folder, file.name));
    const spare = spareOf(folder, file);
    if (text !== undefined && isGood(text, file) && text !== (await read(spare)))
      await replaceFiles([spare], text, file.mode);
  }
}

/** Resolves to a notice for each file that was restored. Throws for one that has no good copy, and leaves it alone. */
export async function restoreDamagedFiles(folder: string): Promise<string[]> {
  const notices: string[] = [];
  for (const file of GUARDED) {
    try {
      const text = await read(path.join(folder, file.name));
      if (text !== undefined && !isGood(text, file)) notices.push(...(await restore(folder, file, text)));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${path.join(folder, file.name)} cannot be read or restored (${reasonOf(error)}). Free some space, or fix the permissions.`,
      );
    }
  }
  return notices;
}

async function restore(folder: string, file: GuardedFile, damagedText: string): Promise<string[]> {
  const damaged = path.join(folder, file.name);
  const backup = path.join(folder, file.backup);
  const copies: { source: string; text: string; savedAtMs: number }[] = [];
  for (const source of [spareOf(folder, file), backup]) {
    const text = await read(source);
    if (text !== undefined && isGood(text, file))
      copies.push({ source, text, savedAtMs: (await fs.stat(source)).mtimeMs });
  }
  const [newest] = copies.sort((first, second) => second.savedAtMs - first.savedAtMs);
  // Node-RED leaves such a file behind if the disk is full when it first writes it. There is nothing to lose in it.
  if (!newest && damagedText === '' && file !== FLOW_FILE) return [];
  if (!newest)
    throw new InputError(
      `${damaged} is damaged, and there is no good copy. It holds ${file.holds}. Restore it from your backup, or move it away to start without it.`,
    );
  const aside = `${damaged}.damaged-${new Date().toISOString().replace(/[:.]/g, '-')}`;
  await fs.copyFile(damaged, aside);
  await replaceFiles([damaged], newest.text, file.mode);
  const age =
    newest.source === backup
      ? 'The backup from before the last deploy was restored. Check it, and repeat your last change'
      : 'The copy from the last deploy was restored';
  return [`${damaged} was damaged. ${age}. The damaged file is now ${path.basename(aside)}.`];
}
