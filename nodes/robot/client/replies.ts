import type { Job } from '../../core/command';
import { linkError, robotError } from '../errors';
import { textOf, type Service } from '../protocol/stream';
import type { Robot } from './robot';
import type { Talk } from './talk';

const MAX_REPLY_LENGTH = 1000;

/** Questions and answers in text, on a connection of their own: a late answer can never meet a later question. */
export class Replies {
  private readonly talk: Talk;
  private readonly untilMs: number;
  private unread = '';

  constructor(
    private readonly robot: Robot,
    service: Service,
  ) {
    this.talk = robot.talk(service);
    this.untilMs = robot.nowMs + 1000 * robot.settings.commandTimeoutS;
  }

  /** The first group of what matches next. */
  *next(pattern: RegExp): Job<string> {
    for (;;) {
      this.listen();
      const match = pattern.exec(this.unread);
      if (match) {
        this.unread = this.unread.slice(match.index + match[0].length);
        return (match[1] ?? '').trim().slice(0, MAX_REPLY_LENGTH);
      }
      if (this.talk.failure) throw linkError(this.talk.failure);
      yield;
    }
  }

  *ask(line: string, pattern: RegExp): Job<string> {
    this.talk.say(`${line}\n`);
    return yield* this.next(pattern);
  }

  *wait(seconds: number): Job {
    for (const endMs = this.robot.nowMs + 1000 * seconds; this.robot.nowMs < endMs; yield) this.listen();
  }

  end(): void {
    this.talk.end();
  }

  private listen(): void {
    const { robot, talk } = this;
    this.unread = (this.unread + textOf(talk.hear())).slice(-8 * MAX_REPLY_LENGTH);
    if (robot.nowMs <= this.untilMs) return;
    const where = robot.network.where(talk.service);
    throw robotError(
      'timeout',
      `${where} did not finish within ${robot.settings.commandTimeoutS} s. Look at the robot before you try again.`,
    );
  }
}
