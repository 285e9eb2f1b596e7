import type { Model, ModelDefinition } from '../../../core/block';
import { toSeconds, type Clock } from '../../../core/clock';
import { driveBus, PERMIT, type DriveBus, type DriveLine } from '../../../links/powerlink/bus';
import type { Servo } from './servo';

export const CYCLE_US = 400;

/** Moves a cell's simulated drives together, cycle by cycle, with the machines that they drive. */
export class Rack implements Model {
  readonly drives: { servo: Servo; line: DriveLine }[] = [];
  /** Each is called after every cycle, with its length. */
  readonly mechanisms: ((cycleS: number) => void)[] = [];
  /** Each is called once a cycle's frames are sent. */
  readonly taps: ((nowUs: number) => void)[] = [];
  /** The drives pay their guards no heed. A deploy or a restart ends that. */
  ignoresGuards = false;

  constructor(
    private readonly bus: DriveBus,
    private readonly clock: Clock,
  ) {}

  step(): void {
    const { drives, clock } = this;
    for (const { servo, line } of drives) {
      const permit = line.takePermit();
      const isLost = line.guards === 0 && servo.settings.needsGuard;
      servo.plan(this.ignoresGuards ? PERMIT.full : isLost ? PERMIT.none : permit, clock.periodUs);
    }
    const cycles = Math.max(1, Math.round(clock.periodUs / CYCLE_US));
    const cycleUs = clock.periodUs / cycles;
    for (let cycle = 1; cycle <= cycles && drives.length > 0; cycle++) {
      const nowUs = clock.nowUs + cycle * cycleUs;
      for (const { servo } of drives) servo.advance(cycleUs);
      for (const move of this.mechanisms) move(toSeconds(cycleUs));
      for (const { servo } of drives) servo.send(nowUs);
      for (const tap of this.taps) tap(nowUs);
      // The last cycle's frames are still there when the next scan looks.
      if (cycle < cycles) this.bus.announce(nowUs);
    }
  }
}

export const rackModel: ModelDefinition<Rack> = {
  name: 'drive rack',
  state: () => ({}),
  create: (_state, clock, cell) => new Rack(cell.shared(driveBus), clock),
};
