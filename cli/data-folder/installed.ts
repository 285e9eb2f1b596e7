import fs from 'node:fs/promises';
import path from 'node:path';
import { ignoreMissing, replaceFiles, seal, unseal, type Unsealed } from '../../nodes/core/sealed-file';
import { dataDirIn } from '../../nodes/host/folders';
import type { Edition } from './shipped-part';

/** What `installed.json` holds. */
export interface Installed {
  /** The shipped cells that were ever put into the folder's flows. One that the user has deleted is not put back. */
  cells: string[];
  /** By the name of the cell, and `home` for the home page. */
  editions: Record<string, Edition>;
}

/** That release did not note them. */
export const EDITIONS_OF_0_1_0: Readonly<Record<string, Edition>> = {
  line: { roots: ['97e1b6df0e5cf693'], fingerprint: '05f58dd26f6b8ac898c3aee08f04cc8a' },
  cnc: { roots: ['0c317f0a95d6a292'], fingerprint: '893f074517235423e8373f07785426f2' },
  energy: { roots: ['eb2a98322a62267f'], fingerprint: 'bb528f2581dbe4900f45a57b16fbf5dc' },
  juggler: { roots: ['045a1fd9834e0d54', 'b820c2d80536d9ee'], fingerprint: '83fa2186ca1495e2b2b8603a4a1f663b' },
  manipulator: { roots: ['2b4867dee6618a60'], fingerprint: '3cd3270acb8edbfaa740358ce7e0c684' },
  robot: { roots: ['28b64a76d02c609c'], fingerprint: '51b027510bfb5a6e83d0967f0486caeb' },
  home: { roots: ['4ea140588150773c'], fingerprint: '55105437105f939d5e1313303807327a' },
};

const fileIn = (folder: string): string => path.join(dataDirIn(folder), 'installed.json');
const read = (file: string): Promise<string | undefined> => fs.readFile(file, 'utf8').catch(ignoreMissing);

export async function readInstalled(folder: string): Promise<Unsealed<Installed>> {
  const file = fileIn(folder);
  const reading = unseal<Pick<Installed, 'cells'> & Partial<Installed>>(await read(file), file);
  if (reading.state === 'good') return { state: 'good', data: { editions: EDITIONS_OF_0_1_0, ...reading.data } };
  // Release 0.1.0 set a damaged file aside, or lost it in a power cut, and its backup may lack cells.
  const wasThere = (await read(`${file}.bak`)) !== undefined;
  return wasThere ? { state: 'damaged' } : reading;
}

export async function saveInstalled(folder: string, installed: Installed): Promise<void> {
  const content = seal(JSON.stringify(installed));
  if (content !== (await read(fileIn(folder)))) await replaceFiles([fileIn(folder)], content);
}
