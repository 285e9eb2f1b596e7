import type { Connection, Reply, Request } from './protocol';

interface Job {
  request: Request;
  done: (reply: Reply) => void;
}

/** Lets the units behind one connection take turns. Each has one request waiting at most, so the queue is bounded. */
export class Bus {
  timeoutMs = 1000;
  private readonly waiting: Job[] = [];
  private readonly answering = new Set<number>();
  private lostInRow = 0;
  private isSending = false;
  private isDispatching = false;

  constructor(readonly connection: Connection) {}

  send(request: Request, done: Job['done']): void {
    this.waiting.push({ request, done });
    this.dispatch();
  }

  close(): Promise<void> {
    this.isDispatching = true;
    return this.connection.close();
  }

  /** A loop, because a simulator answers before `send` returns. */
  private dispatch(): void {
    if (this.isDispatching) return;
    this.isDispatching = true;
    for (let job = this.nextJob(); job; job = this.nextJob()) {
      this.isSending = true;
      this.connection.send(job.request, this.timeoutMs, this.finish.bind(this, job));
    }
    this.isDispatching = false;
  }

  private nextJob(): Job | undefined {
    return this.isSending ? undefined : this.waiting.shift();
  }

  private finish({ request: { unit }, done }: Job, reply: Reply): void {
    this.isSending = false;
    let abandoned: Job[] = [];
    if ('failure' in reply) {
      // One silent unit is that unit's trouble. Two in a row is the line's, and the rest need not each wait it out.
      if (this.answering.delete(unit) && ++this.lostInRow >= 2) {
        this.answering.clear();
        abandoned = this.waiting.splice(0);
      }
      // A pulled cable leaves the socket open, so only a new one can tell when the device is back.
      if (this.answering.size === 0) this.connection.drop();
    } else {
      this.answering.add(unit);
      this.lostInRow = 0;
    }
    done(reply);
    for (const job of abandoned) job.done(reply);
    this.dispatch();
  }
}
