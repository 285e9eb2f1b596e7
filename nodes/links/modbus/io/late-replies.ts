import type { Request } from '../protocol';
import { areRepliesAlike, canAnswer } from './client-pdu';

/** A reply is expected for this many timeouts. Without a limit, a unit that ignores the marker would never be read. */
const EXPECTED_TIMEOUTS = 10;
const MAX_PER_UNIT = 32;

interface Unanswered {
  request: Request;
  untilMs: number;
}

/**
 * The requests whose replies may still come. A serial line has no transaction ids, and a gateway can put a new id on
 * an old reply. But a unit answers in order: once it has answered one request, it will not answer an earlier one.
 */
export class LateReplies {
  private readonly byUnit = new Map<number, Unanswered[]>();

  expect(request: Request, timeoutMs: number): void {
    const unanswered = { request, untilMs: performance.now() + EXPECTED_TIMEOUTS * timeoutMs };
    this.byUnit.set(request.unit, [...this.of(request.unit), unanswered].slice(-MAX_PER_UNIT));
  }

  /** A late reply could be taken for this request's. */
  couldConfuse(request: Request): boolean {
    return this.of(request.unit).some((each) => areRepliesAlike(each.request, request));
  }

  /** True if the bytes may be a late reply. It is then no longer expected, nor are those before it. */
  take(unit: number, pdu: Buffer): boolean {
    const unanswered = this.of(unit);
    const index = unanswered.findIndex(({ request }) => canAnswer(pdu, request));
    if (index >= 0) this.byUnit.set(unit, unanswered.slice(index + 1));
    return index >= 0;
  }

  /** The unit has answered its newest request. */
  clear(unit: number): void {
    this.byUnit.delete(unit);
  }

  private of(unit: number): Unanswered[] {
    return this.byUnit.get(unit)?.filter(({ untilMs }) => untilMs > performance.now()) ?? [];
  }
}
