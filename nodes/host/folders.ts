import path from 'node:path';

export const PACKAGE_ROOT = path.join(__dirname, '../../..');

/** Where we store things within a Node-RED user folder. */
export function dataDirIn(userDir: string): string {
  return path.resolve(userDir, 'taktline');
}
