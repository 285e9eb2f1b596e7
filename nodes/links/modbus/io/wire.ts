// A client's real connection. It pairs replies with requests, and ends every request exactly once.
import type { Problem } from '../../../core/errors';
import { afterTimeout } from '../../common/io/timeout';
import { noAnswer } from '../../common/network-errors';
import type { SerialAddress, TcpAddress } from '../client';
import { isUnreachable, MAX_SERIAL_UNIT, type Connection, type Reply, type Request } from '../protocol';
import { canAnswer, exceptionIn, markerFor, pduOf, replyIn } from './client-pdu';
import { LateReplies } from './late-replies';
import type { Frame, Line, Medium } from './medium';
import { rtuMedium } from './rtu-medium';
import { tcpMedium } from './tcp-medium';

const TRANSACTION_IDS = 65_536;

interface Call {
  request: Request;
  timeoutMs: number;
  done: (reply: Reply) => void;
}

/** What is on the wire for a call: its request, or first a marker whose reply shows that no late one can follow. */
interface Transaction extends Call {
  sent: Request;
  cancelTimeout: () => void;
}

export class WireConnection implements Connection {
  readonly where: string;
  readonly canOverlap: boolean;
  private readonly medium: Medium;
  private readonly late = new LateReplies();
  private readonly transactions = new Map<number, Transaction>();
  private line: Line | undefined;
  private lastId = 0;

  constructor(address: TcpAddress | SerialAddress) {
    this.medium = 'host' in address ? tcpMedium(address) : rtuMedium(address);
    this.canOverlap = 'host' in address;
    this.where = this.medium.where;
  }

  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void {
    const sent = this.late.couldConfuse(request) ? markerFor(request) : request;
    const id = (this.lastId = (this.lastId + 1) % TRANSACTION_IDS);
    const line = (this.line ??= this.open());
    const cancelTimeout = afterTimeout(timeoutMs, () => {
      const silence = noAnswer(`Unit ${request.unit} at ${this.where}`, timeoutMs);
      this.end(id, true)?.done({ failure: line.hasNoise() ? this.garbled(request) : silence });
    });
    this.transactions.set(id, { request, timeoutMs, done, sent, cancelTimeout });
    line.send({ transaction: id, unit: sent.unit, pdu: pduOf(sent) });
  }

  drop(failure: Problem): void {
    void this.endLine(true, failure);
  }

  close(): Promise<void> {
    return this.endLine(false, this.medium.problemOf('the link was closed'));
  }

  private open(): Line {
    const line = this.medium.open({
      frame: (frame) => line === this.line && this.take(frame),
      lost: (error) => line === this.line && this.drop(this.medium.problemOf(error)),
    });
    return line;
  }

  private async endLine(discard: boolean, failure: Problem): Promise<void> {
    const ended = this.line?.end(discard);
    this.line = undefined;
    const calls = [...this.transactions.keys()].map((id) => this.end(id, true));
    for (const call of calls) call?.done({ failure });
    await ended;
  }

  private end(id: number, mayBeAnsweredLate: boolean): Call | undefined {
    const transaction = this.transactions.get(id);
    if (!transaction) return undefined;
    const { sent, timeoutMs, cancelTimeout } = transaction;
    this.transactions.delete(id);
    cancelTimeout();
    // Other unit ids mean the TCP device itself, whose transaction ids can be trusted.
    if (mayBeAnsweredLate && sent.unit >= 1 && sent.unit <= MAX_SERIAL_UNIT) this.late.expect(sent, timeoutMs);
    return transaction;
  }

  private take({ transaction: id = this.lastId, unit, pdu }: Frame): void {
    const transaction = this.transactions.get(id);
    // Some TCP devices answer with a unit id of their own, so only a serial line goes by it.
    if (!transaction || (!this.canOverlap && unit !== transaction.sent.unit)) return void this.late.take(unit, pdu);
    const { request, sent, timeoutMs, done } = transaction;
    const reply = canAnswer(pdu, sent) ? replyIn(pdu, sent) : undefined;
    if (reply && isUnreachable(reply)) return this.end(id, true)?.done(reply);
    const mayBeLate = this.late.take(sent.unit, pdu);
    // The request's own reply follows a late one, but a gateway sends only one for each transaction.
    if (mayBeLate && !reply && !this.canOverlap) return;
    if (reply && !mayBeLate) this.late.clear(sent.unit);
    this.end(id, mayBeLate || !reply);
    if (sent !== request && (reply || mayBeLate)) this.send(request, timeoutMs, done);
    else if (reply) done(reply);
    else if ('values' in request && exceptionIn(pdu) === undefined) done({ wrongEcho: pdu.toString('hex') });
    else done({ failure: this.garbled(request) });
  }

  private garbled({ unit }: Request): Problem {
    const message = `The answer of unit ${unit} at ${this.where} does not fit the request. Check the wiring, the line's settings and the timeout, and that it speaks Modbus.`;
    return { summary: 'garbled answer', message };
  }
}
