import type { CommandError } from '../../core/command';
import { linkError, robotError } from '../errors';
import { LOCAL_CONTROL_CODE, readMessage, type PrimaryMessage } from '../protocol/primary';
import { Framer } from '../protocol/stream';
import type { Robot } from './robot';
import type { Talk } from './talk';

const START_TIMEOUT_MS = 1500;

/** A script on its way through the primary interface, and what the robot says about it. */
export class SentProgram {
  hasStarted = false;
  hasStopped = false;
  /** Why it did not start, or has ended. */
  failure: CommandError | undefined;
  private readonly talk: Talk;
  private readonly framer = new Framer(4);
  private readonly sinceMs: number;
  private isSent = false;

  /** Each has a connection of its own, since one that was opened in local control stays read-only. */
  constructor(
    private readonly robot: Robot,
    private readonly script: string,
    private readonly nameLine: (line: number) => string,
  ) {
    this.talk = robot.talk('primary');
    this.sinceMs = robot.nowMs;
  }

  /** In each scan. */
  follow(): void {
    const { talk, robot } = this;
    const bytes = talk.hear();
    // A script that is sent before the robot has spoken can be lost.
    if (bytes.length > 0 && !this.isSent) talk.say(this.script);
    this.isSent ||= bytes.length > 0;
    try {
      if (bytes.length > 0) for (const packet of this.framer.take(bytes)) this.take(readMessage(packet));
    } catch {
      talk.closed({
        summary: 'garbled',
        message: `${robot.network.where('primary')} is no primary interface. Check the address.`,
      });
    }
    if (this.hasStarted) return;
    if (talk.failure) this.failure ??= linkError(talk.failure);
    if (robot.nowMs - this.sinceMs > START_TIMEOUT_MS)
      this.failure ??= robotError(
        'timeout',
        'The robot did not start the script. Check that it is in remote control, and the script for a syntax error.',
      );
  }

  end(): void {
    this.talk.end();
  }

  private take(message: PrimaryMessage | undefined): void {
    if (message?.kind === 'started') this.hasStarted = true;
    else if (message?.kind === 'stopped') this.hasStopped ||= this.hasStarted;
    else if (message?.kind === 'code' && message.code === LOCAL_CONTROL_CODE) this.failure ??= robotError('notRemote');
    else if (message?.kind === 'exception')
      this.failure ??= robotError('programEnded', `${this.nameLine(message.line)}: ${message.text.slice(0, 500)}`);
  }
}
