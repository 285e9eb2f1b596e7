import fs from 'node:fs';
import path from 'node:path';
import { readSettings } from '../nodes/host/flow/reading';
import { dataDirIn } from '../nodes/host/folders';
import { CELL_SCRIPT, startSpareThread } from '../nodes/host/threads';
import { SERVER_THREAD } from '../nodes/links/opcua/io/thread';
import { addressOf, opcuaServer, type ServerAddress, type ServerSetup } from '../nodes/links/opcua/server';
import { flowOf } from './files';

const MAX_SPARE_CELLS = 8;

/** Lets the threads that a folder's flow will need load while Node-RED does. It is a guess: a wrong one only costs time. */
export function startThreadsFor(userDir: string, portOffset: number): void {
  try {
    const flow = flowOf(JSON.parse(fs.readFileSync(path.join(userDir, 'flows.json'), 'utf8')));
    const disabledTabs = new Set(flow.flatMap(({ id, disabled }) => (disabled ? id : [])));
    const running = flow.filter(({ d, z = '' }) => !d && !disabledTabs.has(z));
    const cells = running.filter(({ type }) => type === 'takt-cell').slice(0, MAX_SPARE_CELLS);
    const server = running.find(({ type }) => type === opcuaServer.type);
    if (server) {
      const address = addressOf(readSettings(opcuaServer, server as object) as ServerAddress, portOffset);
      startSpareThread(SERVER_THREAD, { address, dataDir: dataDirIn(userDir) } satisfies ServerSetup);
    }
    cells.forEach(() => startSpareThread(CELL_SCRIPT));
  } catch {
    // Node-RED, or the node, says what is wrong.
  }
}
