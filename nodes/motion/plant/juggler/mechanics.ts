import { RAD_PER_DEG } from '../../../core/maths';
import type { Servo } from '../drive/servo';
import { Balls, BALLS, freshBall, type Ball, type BallCounts, type Point } from './balls';
import { Bodies, type Carrier } from './contacts';
import { pivotX, type AxisName, type Side } from './geometry';

const INCIDENT_SHOWN_S = 8;

export interface JugglerState extends BallCounts {
  collisions: number;
  /** The contacts that are made, a bit for each. A contact counts once, however long it lasts. */
  touching: number;
  incident: string;
  incidentLeftS: number;
  balls: Ball[];
}

export function freshJuggler(): JugglerState {
  const balls = Array.from({ length: BALLS }, freshBall);
  return { collisions: 0, catches: 0, drops: 0, ringPasses: 0, touching: 0, incident: '', incidentLeftS: 0, balls };
}

function track(cup: Point, { cup: { x0, y0, z } }: Carrier, lift: Servo): void {
  cup.x = x0;
  cup.y = y0;
  cup.z = z;
  cup.vz = lift.state.velocity;
}

function swing(cup: Point, side: Side, arm: Servo): void {
  const turning = -side * arm.state.velocity * RAD_PER_DEG;
  cup.vx = -turning * cup.y;
  cup.vy = turning * (cup.x - pivotX(side));
}

/** Follows five drives with the juggler's bodies and balls. */
export class Mechanics {
  readonly bodies = new Bodies();
  readonly balls: Balls;
  private hasLooked = false;

  constructor(
    private readonly state: JugglerState,
    private readonly servos: Record<AxisName, Servo>,
  ) {
    this.balls = new Balls(state.balls, state, (incident) => this.report(incident, false));
    this.follow();
  }

  advance(stepS: number): void {
    const { state } = this;
    if (this.follow() || !this.hasLooked) this.findContacts();
    state.incidentLeftS = Math.max(0, state.incidentLeftS - stepS);
    this.balls.advance(stepS);
  }

  private findContacts(): void {
    const { state } = this;
    let touching = 0;
    let bit = 1;
    for (const contact of this.bodies.contacts) {
      if (contact.isMade()) touching |= bit;
      if (touching & bit & ~state.touching) {
        state.collisions++;
        for (const axis of contact.axes) this.servos[axis].crash();
        this.report(contact.text, true);
      }
      bit *= 2;
    }
    state.touching = touching;
    this.hasLooked = true;
  }

  /** True if an axis has moved. */
  private follow(): boolean {
    const { leftArm, leftLift, rightArm, rightLift, feeder } = this.servos;
    const { bodies } = this;
    const { pose } = bodies;
    const { cups } = this.balls;
    const hasMoved =
      pose.leftArm !== leftArm.truePosition ||
      pose.leftLift !== leftLift.truePosition ||
      pose.rightArm !== rightArm.truePosition ||
      pose.rightLift !== rightLift.truePosition ||
      pose.feeder !== feeder.truePosition;
    pose.leftArm = leftArm.truePosition;
    pose.leftLift = leftLift.truePosition;
    pose.rightArm = rightArm.truePosition;
    pose.rightLift = rightLift.truePosition;
    pose.feeder = feeder.truePosition;
    bodies.follow();
    track(cups[0], bodies.left, leftLift);
    track(cups[1], bodies.right, rightLift);
    track(cups[2], bodies.feeder, feeder);
    swing(cups[0], -1, leftArm);
    swing(cups[1], 1, rightArm);
    return hasMoved;
  }

  /** The drops that follow a crash do not hide it. */
  private report(incident: string, isCrash: boolean): void {
    if (isCrash || this.state.incidentLeftS === 0)
      Object.assign(this.state, { incident, incidentLeftS: INCIDENT_SHOWN_S });
  }
}
