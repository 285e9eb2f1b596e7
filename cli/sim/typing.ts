import readline from 'node:readline';
import { messageOf } from '../../nodes/core/errors';

/** Hands over each line of standard input. A bad one is explained, and ends nothing. */
export function onTypedLine(take: (line: string) => void): void {
  readline.createInterface({ input: process.stdin }).on('line', (line) => {
    try {
      if (line.trim() !== '') take(line.trim());
    } catch (error) {
      console.error(`taktline: ${messageOf(error)}`);
    }
  });
}
