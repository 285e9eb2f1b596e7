import { digitalRecipe, DIGITAL_BITS } from './inputs';
import type { Robot } from './robot';

const REPEAT_MS = 100;

/** Digital outputs whose nodes have gone. They are switched off until the robot shows that they are. */
export class StopOutputs {
  /** Bitmaps: those that nodes look after, those that wait to be seen off, and those last seen on. */
  private tended = 0;
  private stopping = 0;
  private seenOn = 0;
  private sentAtMs = -Infinity;

  /** The numbers of those that are not known to be off yet. */
  get unconfirmed(): number[] {
    return Array.from({ length: DIGITAL_BITS }, (_, bit) => bit).filter((bit) => this.stopping & (1 << bit));
  }

  tend(bits: number, robot: Robot): void {
    const mayBeOn = this.seenOn | robot.inputs.switchedOn;
    this.stopping = (this.stopping | (this.tended & mayBeOn)) & ~bits;
    this.tended = bits;
    this.sentAtMs = -Infinity;
  }

  /** Before the robot's own `afterScan`, which sends what this asks for. */
  step(robot: Robot): void {
    if (this.tended === 0 && this.stopping === 0) return;
    const { sample, inputs, nowMs } = robot;
    if (!sample) return;
    this.seenOn = sample.digitalOut;
    // A write that switches one on may still be on its way, so it counts only some time after it was switched off.
    const isDue = nowMs - this.sentAtMs >= REPEAT_MS;
    if (isDue) this.stopping &= this.seenOn | inputs.switchedOn;
    if (this.stopping === 0 || !isDue) return;
    for (const bit of this.unconfirmed) {
      inputs.askAgain(digitalRecipe(bit));
      if (inputs.access(digitalRecipe(bit)) === true) inputs.setDigital(bit, false);
    }
    this.sentAtMs = nowMs;
  }
}
