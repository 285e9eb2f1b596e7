import fs from 'node:fs';
import path from 'node:path';
import { CELL_SCRIPT, startSpareThread } from '../nodes/host/threads';
import { SERVER_THREAD } from '../nodes/links/opcua/io/thread';
import { flowOf } from './files';

const MAX_SPARE_CELLS = 8;

/** Lets the threads that a folder's flow will need load while Node-RED does. It is a guess: a wrong one only costs time. */
export function startThreadsFor(userDir: string): void {
  try {
    const flow = flowOf(JSON.parse(fs.readFileSync(path.join(userDir, 'flows.json'), 'utf8')));
    const count = (wanted: string): number => flow.filter(({ type, d }) => type === wanted && !d).length;
    if (count('takt-opcua-server') > 0) startSpareThread(SERVER_THREAD);
    for (let cells = Math.min(count('takt-cell'), MAX_SPARE_CELLS); cells > 0; cells--) startSpareThread(CELL_SCRIPT);
  } catch {
    // Node-RED says what is wrong with the file.
  }
}
