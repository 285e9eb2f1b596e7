// Real connections, on modbus-serial. Timeouts and reconnecting are ours, so that every request ends exactly once.
import { once } from 'node:events';
import net from 'node:net';
import type ModbusRTU from 'modbus-serial';
import { hostAndPort } from '../../../core/addresses';
import { messageOf, type Problem } from '../../../core/errors';
import { isRecord } from '../../../core/records';
import { connectProblem, noAnswer } from '../../common/network-errors';
import { afterTimeout } from '../../common/io/timeout';
import type { SerialAddress, TcpAddress } from '../client';
import type { Connection, Reply, Request } from '../protocol';

const PARITIES = { E: 'even', N: 'none', O: 'odd' } as const;
/** Frames on a serial line are told apart by a silence of 3.5 characters of 11 bits. */
const SILENT_BITS = 38.5;
const MIN_SILENCE_MS = 2;

/** One attempt to be connected. */
interface Line {
  client: Promise<ModbusRTU>;
  /** `discard` throws away what the system has not sent yet, which would otherwise arrive once the cable is back. */
  end(discard: boolean): Promise<void>;
}

interface Medium {
  where: string;
  silenceMs: number;
  open(lost: (error: unknown) => void): Line;
  problemOf(error: unknown): Problem;
}

async function newClient(): Promise<ModbusRTU> {
  const library = (await import('modbus-serial')).default as unknown as new () => ModbusRTU;
  return new library();
}

function tcp({ host, port }: TcpAddress): Medium {
  const where = hostAndPort(host, port);
  return {
    where,
    silenceMs: 0,
    problemOf: (error) => connectProblem(where, error),
    open(lost) {
      const socket = net.connect({ host, port, noDelay: true });
      socket.on('error', lost).on('close', () => lost('closed by the device'));
      return {
        client: Promise.all([newClient(), once(socket, 'connect')]).then(async ([client]) => {
          await client.linkTCP(socket, { port });
          return client;
        }),
        end(discard): Promise<void> {
          if (discard && socket.readyState === 'open') socket.resetAndDestroy();
          else socket.destroy();
          return Promise.resolve();
        },
      };
    },
  };
}

function serial({ path, baudRate, framing }: SerialAddress): Medium {
  const options = {
    baudRate,
    parity: PARITIES[framing.charAt(1) as 'E' | 'N' | 'O'],
    stopBits: Number(framing.charAt(2)) as 1 | 2,
  };
  let closed: Promise<void> = Promise.resolve();
  return {
    where: path,
    silenceMs: Math.max(MIN_SILENCE_MS, Math.ceil((1000 * SILENT_BITS) / baudRate)),
    problemOf(error): Problem {
      const remedy = /Cannot find module/.test(messageOf(error))
        ? 'Install the package serialport'
        : 'Check its name, that no other node or program has it open, and your rights to it (group dialout)';
      return {
        summary: 'serial port failed',
        message: `${path} cannot be used (${messageOf(error).split('\n')[0] ?? ''}). ${remedy}.`,
      };
    },
    open(lost) {
      const client = closed.then(newClient).then(async (opening) => {
        opening.on('error', lost).on('close', () => lost('it was closed'));
        await opening.connectRTUBuffered(path, { ...options });
        return opening;
      });
      const close = (open: ModbusRTU): Promise<void> => new Promise((resolve) => open.close(resolve));
      return { client, end: () => (closed = client.then(close).catch(() => undefined)) };
    },
  };
}

function transmit(client: ModbusRTU, request: Request, done: (error: unknown, result?: unknown) => void): void {
  const { unit, area, address } = request;
  if ('count' in request) {
    const method = ({ coil: 'writeFC1', discrete: 'writeFC2', holding: 'writeFC3', input: 'writeFC4' } as const)[area];
    return client[method](unit, address, request.count, done);
  }
  const { values, single } = request;
  if (area === 'coil' && single) client.writeFC5(unit, address, values[0] === 1, done);
  else if (area === 'coil') client.writeFC15(unit, address, values.map(Boolean), done);
  else if (single) client.writeFC6(unit, address, values[0] ?? 0, done);
  else client.writeFC16(unit, address, [...values], done);
}

export class WireConnection implements Connection {
  readonly where: string;
  private readonly medium: Medium;
  private line: Line | undefined;
  /** Ends the request that is under way. */
  private answer: ((reply: Reply) => void) | undefined;

  constructor(address: TcpAddress | SerialAddress) {
    this.medium = 'host' in address ? tcp(address) : serial(address);
    this.where = this.medium.where;
  }

  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void {
    const answer = (reply: Reply): void => {
      if (this.answer !== answer) return;
      this.answer = undefined;
      cancelTimeout();
      done(reply);
    };
    this.answer = answer;
    const cancelTimeout = afterTimeout(timeoutMs, () =>
      answer({ failure: noAnswer(`Unit ${request.unit} at ${this.where}`, timeoutMs) }),
    );
    const line = (this.line ??= this.open());
    const sendOn = async (client: ModbusRTU): Promise<void> => {
      const { silenceMs } = this.medium;
      if (silenceMs > 0) await new Promise((resolve) => setTimeout(resolve, silenceMs));
      if (this.answer === answer)
        transmit(client, request, (error, result) => answer(this.replyOf(request, error, result)));
    };
    line.client.then(sendOn).catch((error: unknown) => this.lose(line, error));
  }

  drop(): void {
    void this.line?.end(true);
    this.line = undefined;
  }

  async close(): Promise<void> {
    const { line } = this;
    this.line = undefined;
    this.answer?.({ failure: this.medium.problemOf('the link was closed') });
    await line?.end(false);
  }

  private open(): Line {
    const line = this.medium.open((error) => this.lose(line, error));
    return line;
  }

  private lose(line: Line, error: unknown): void {
    if (line !== this.line) return;
    this.drop();
    this.answer?.({ failure: this.medium.problemOf(error) });
  }

  private replyOf(request: Request, error: unknown, result: unknown): Reply {
    if (isRecord(error) && typeof error.modbusCode === 'number') return { exception: error.modbusCode };
    const values = isRecord(result) && Array.isArray(result.data) ? result.data.map(Number) : [];
    if (!error && values.length >= ('count' in request ? request.count : 0)) return { values };
    const cause = isRecord(error) ? String(error.message) : 'too few values';
    const message = `The answer of unit ${request.unit} at ${this.where} is not valid (${cause}). Check the wiring, the line's settings, and that it speaks Modbus.`;
    return { failure: { summary: 'garbled answer', message } };
  }
}
