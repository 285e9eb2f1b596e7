// Where each cell's retained data is, and how it follows a cell that gets another name.
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Program } from '../../core/program';
import { RETAINED_FORMAT, type RetainedData } from '../../core/retained-data';
import { readSealed, RetainedStore } from '../../core/retained-store';
import { ignoreMissing } from '../../core/sealed-file';

interface Stored {
  file: string;
  data: RetainedData;
}

/** Each Node-RED project has a folder of its own. */
export function retainedFile(dataDir: string, project: string | undefined, cellName: string): string {
  return path.join(dataDir, 'retained', ...(project === undefined ? [] : ['projects', project]), `${cellName}.json`);
}

/**
 * Before these cells start, by name: gives each the data that it stored under another name, or before the flows became
 * a project. `runningFiles` belong to cells that go on.
 */
export async function claimRetainedFiles(
  starting: ReadonlyMap<string, Program>,
  runningFiles: ReadonlySet<string>,
  dataDir: string,
  project: string | undefined,
): Promise<void> {
  if (starting.size === 0) return;
  const folders = new Set([project, undefined].map((each) => path.dirname(retainedFile(dataDir, each, ''))));
  const stored = (await Promise.all([...folders].map(readFolder))).flat().filter(({ file }) => !runningFiles.has(file));
  const targets = new Map([...starting].map(([name, program]) => [retainedFile(dataDir, project, name), program]));
  const kept = new Set(stored.filter(({ file, data }) => belongsTo(targets.get(file), data)));
  const free = new Set(stored.filter((each) => !kept.has(each)));
  const moves = [...targets].flatMap(([target, program]) => {
    if ([...kept].some(({ file }) => file === target)) return [];
    // Data from before cells noted their id goes by the name.
    const isNamesake = ({ file, data }: Stored): boolean =>
      data.cellId === undefined && path.basename(file) === path.basename(target);
    const source = [...free].find(({ data }) => belongsTo(program, data)) ?? [...free].find(isNamesake);
    return source && free.delete(source) && source.file !== target ? { target, ...source } : [];
  });
  // All is read before anything is written, so two cells can swap names.
  for (const { target, data } of moves) {
    const displaced = [...free].some(({ file }) => file === target);
    if (displaced) await fs.copyFile(target, `${target}.replaced`);
    await new RetainedStore(target, RETAINED_FORMAT).save(data);
  }
  for (const { file } of moves) {
    if (moves.some(({ target }) => target === file)) continue;
    for (const each of [`${file}.bak`, file]) await fs.rm(each, { force: true });
  }
}

function belongsTo(program: Program | undefined, { cellId, blocks }: RetainedData): boolean {
  if (!program) return false;
  return cellId ? cellId === program.cellId : program.blocks.some(({ id }) => Object.hasOwn(blocks, id));
}

/** A file that is damaged, or from a later release, is left for its own cell to report. */
async function readFolder(folder: string): Promise<Stored[]> {
  const names = (await fs.readdir(folder).catch(ignoreMissing)) ?? [];
  const files = names.filter((name) => name.endsWith('.json')).map((name) => path.join(folder, name));
  const contents = await Promise.allSettled(files.map((file) => readSealed<RetainedData>(file, RETAINED_FORMAT)));
  return files.flatMap((file, index) => {
    const content = contents[index];
    return content?.status === 'fulfilled' && content.value.state === 'good' ? { file, data: content.value.data } : [];
  });
}
