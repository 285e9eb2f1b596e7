import readline from 'node:readline';
import { Writable } from 'node:stream';
import { confirmedPassword } from '../nodes/access/web/account-changes';
import { InputError } from '../nodes/core/errors';
import { decodeText } from '../nodes/core/text';

const MAX_INPUT_BYTES = 4096;

/** From the terminal, unseen and twice. Otherwise it is the first line of standard input. */
export async function readPassword(): Promise<string> {
  if (process.stdin.isTTY) return askTwice();
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    // Whoever sent a line may leave the pipe open.
    if (bytes.length > MAX_INPUT_BYTES || /\S[\r\n]/.test(decodeText(bytes).text)) break;
  }
  const password = decodeText(bytes)
    .text.split(/[\r\n]/)
    .find((line) => line !== '');
  if (password === undefined) throw new InputError('No password came. Give it as a line on standard input.');
  // The `echo` of Windows adds one unasked.
  if (password !== password.trim()) console.error('warning: the password begins or ends with a space, which counts.');
  return password;
}

async function askTwice(): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = readline.createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines: AsyncIterator<string, undefined> = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stderr.write(prompt);
    const { value } = await lines.next();
    process.stderr.write('\n');
    if (value === undefined) throw new InputError('No password was typed, and nothing was changed.');
    return value;
  };
  try {
    const [password, again] = [await ask('Password: '), await ask('Password again: ')];
    return confirmedPassword((field) => (field === 'again' ? again : password));
  } finally {
    terminal.close();
  }
}
