import { approach } from '../../core/maths';
import { NO_FAULT } from '../../core/twin';
import type { Slot } from '../../core/values';
import { Balls, freshBalls, type BallsState } from './balls';
import { ARM, obstacleAt, onGripper } from './geometry';

export const SENSED_FAULTS = ['stalled', 'slow', 'sensor0Dead', 'sensor1Dead', 'sensor0StuckOn', 'sensor1StuckOn'];
export const UNSENSED_FAULTS = ['stalled'];

export const MOTORS = [
  { name: 'A', job: 'swing', strokeS: 0.6, faults: SENSED_FAULTS },
  { name: 'B', job: 'lift', strokeS: 0.45, faults: SENSED_FAULTS },
  { name: 'C', job: 'reach', strokeS: 0.35, faults: SENSED_FAULTS },
  { name: 'D', job: 'wrist', strokeS: 0.3, faults: SENSED_FAULTS },
  { name: 'E', job: 'gripper', strokeS: 0.1, faults: UNSENSED_FAULTS },
  { name: 'F1', job: 'upper ball gate', strokeS: 0.08, faults: UNSENSED_FAULTS },
  { name: 'F2', job: 'lower ball gate', strokeS: 0.08, faults: UNSENSED_FAULTS },
];
export const SENSED_MOTORS = 4;

const SLOW_FACTOR = 4;
/** A sensor sees this much of the stroke. */
const SENSOR_SHARE = 0.01;
/** Short enough that the gripper cannot pass a rail between two looks. */
const LONGEST_STEP_S = 0.0125;
const MAX_INCIDENTS = 5;
const E = 4;

export interface MechanicsState extends BallsState {
  strokes: [A: number, B: number, C: number, D: number, E: number, F1: number, F2: number];
  motors: { fault: string; valve: boolean }[];
  collisions: number;
  /** Since a valve of A to D last switched. */
  hasCollided: boolean;
  /** Newest first. */
  incidents: string[];
}

export function freshMechanics(): MechanicsState {
  const motors = MOTORS.map(() => ({ fault: NO_FAULT, valve: false }));
  return { ...freshBalls(), strokes: [0, 0, 0, 0, 0, 0, 0], motors, collisions: 0, hasCollided: false, incidents: [] };
}

/** The arm's cylinders and what they hit. It knows nothing of any anticollision table. */
export class Mechanics {
  readonly balls: Balls;

  constructor(
    private readonly state: MechanicsState,
    private readonly valves: readonly Readonly<Slot>[],
  ) {
    this.balls = new Balls(state);
  }

  advance(periodS: number): void {
    const steps = Math.ceil(periodS / LONGEST_STEP_S);
    for (let step = 0; step < steps; step++) this.move(periodS / steps);
  }

  isSensed(motor: number, end: 0 | 1): boolean {
    const fault = this.state.motors[motor]?.fault;
    if (fault === (end === 0 ? 'sensor0StuckOn' : 'sensor1StuckOn')) return true;
    if (fault === (end === 0 ? 'sensor0Dead' : 'sensor1Dead')) return false;
    return Math.abs((this.state.strokes[motor] ?? 0) - end) <= SENSOR_SHARE;
  }

  private move(stepS: number): void {
    const { state, balls } = this;
    const { strokes } = state;
    const wasClosed = strokes[E] === 1;
    let hasArmMoved = false;
    for (let index = 0; index < MOTORS.length; index++)
      hasArmMoved = (this.stroke(index, stepS) && index < SENSED_MOTORS) || hasArmMoved;

    if (hasArmMoved) {
      const obstacle = state.hasCollided ? undefined : obstacleAt(strokes);
      if (obstacle !== undefined) this.collide(obstacle);
      if (balls.isOneHeld) balls.carry(onGripper(strokes, ARM.gripMm));
    }
    const isClosed = strokes[E] === 1;
    if (isClosed && !wasClosed) balls.grip(onGripper(strokes, ARM.gripMm));
    if (wasClosed && !isClosed && !balls.release()) this.note('A ball was let go beside the track.');
    balls.move(stepS, strokes[5] > 0.5, strokes[6] > 0.5);
  }

  /** True if it has moved. */
  private stroke(index: number, stepS: number): boolean {
    const { state } = this;
    const motor = state.motors[index];
    const before = state.strokes[index] ?? 0;
    const valve = this.valves[index]?.value === true;
    if (!motor) return false;
    if (motor.valve !== valve && index < SENSED_MOTORS) state.hasCollided = false;
    motor.valve = valve;
    if (motor.fault === 'stalled' || before === Number(valve)) return false;
    const strokeS = (MOTORS[index]?.strokeS ?? 0) * (motor.fault === 'slow' ? SLOW_FACTOR : 1);
    state.strokes[index] = approach(before, Number(valve), stepS / strokeS);
    return true;
  }

  /** The arm goes on through it, so that what follows a crash can be tried too. */
  private collide(obstacle: string): void {
    this.state.hasCollided = true;
    this.state.collisions++;
    this.note(`Collision ${this.state.collisions}: the gripper hit ${obstacle}.`);
  }

  private note(incident: string): void {
    this.state.incidents = [incident, ...this.state.incidents.slice(0, MAX_INCIDENTS - 1)];
  }
}
