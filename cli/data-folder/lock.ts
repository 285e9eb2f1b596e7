import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { InputError } from '../../nodes/core/errors';
import { isRecord } from '../../nodes/core/records';

/** Of macOS and the BSDs. Node.js has no name for it. */
const O_EXLOCK = 0x20;
/** Releases of Node.js differ in how they pad a shorter name. */
const SOCKET_NAME_LENGTH = 107;

/**
 * Keeps other labs out of a folder until this process ends. The system holds the lock, not a file, so no kill or power
 * cut can leave it behind, and it needs no room on the disk.
 */
export async function lockFolder(folder: string): Promise<void> {
  const name = `taktline-${createHash('sha256').update(fs.realpathSync.native(folder)).digest('hex')}`;
  try {
    if (process.platform === 'linux') await holdName(`\0${name.padEnd(SOCKET_NAME_LENGTH, '-')}`);
    else if (process.platform === 'win32') await holdName(`\\\\.\\pipe\\${name}`);
    else fs.openSync(folder, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | O_EXLOCK);
  } catch (error) {
    if (!isRecord(error) || (error.code !== 'EADDRINUSE' && error.code !== 'EAGAIN')) throw error;
    throw new InputError(
      `The data folder ${folder} is in use by another Taktline. Stop the other one, or choose another folder with --data.`,
    );
  }
}

async function holdName(name: string): Promise<void> {
  const holder = net.createServer((socket) => socket.destroy());
  await once(holder.listen(name).unref(), 'listening');
}
