import { hostAndPort } from '../../core/addresses';
import { messageOf, type Problem } from '../../core/errors';
import { isRecord } from '../../core/records';

export const MAX_PORT = 65_535;

/** Such as `ECONNREFUSED`. Some libraries keep it only in the message. */
export function codeOf(error: unknown): string | undefined {
  return isRecord(error) && typeof error.code === 'string' ? error.code : /\bE[A-Z_]{4,}\b/.exec(messageOf(error))?.[0];
}

export function noAnswer(where: string, timeoutMs: number): Problem {
  const message = `${where} did not answer within ${timeoutMs} ms. Check its power, cable and address; the link retries by itself.`;
  return { summary: 'no answer', message };
}

export function connectProblem(where: string, error: unknown): Problem {
  const code = codeOf(error);
  if (code === 'ECONNREFUSED') {
    const message = `${where} refuses the connection. Check the port, and that its server runs and listens beyond its own loopback.`;
    return { summary: 'connection refused', message };
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return { summary: 'unknown host', message: `The name in ${where} is not known. Check its spelling.` };
  }
  const message = `The connection to ${where} failed (${code ?? messageOf(error)}). Check the network; the link retries by itself.`;
  return { summary: 'connection lost', message };
}

export function listenProblem(host: string, port: number, error: unknown): Problem {
  const code = codeOf(error);
  if (code === 'EADDRINUSE') {
    const message = `Port ${port} on ${host} is in use. Free it, and the server starts by itself; or choose another, or start with --port-offset.`;
    return { summary: `port ${port} is in use`, message };
  }
  if (code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND') {
    const message = `${host} is not an address of this computer. Enter its own, not that of the client: 127.0.0.1, or 0.0.0.0 for all.`;
    return { summary: 'not an address of ours', message };
  }
  const message = `${hostAndPort(host, port)} cannot be opened (${code ?? messageOf(error)}). Choose a port from 1024 to ${MAX_PORT}, with any offset.`;
  return { summary: `cannot open port ${port}`, message };
}
