import { BALL_RADIUS_MM, CHUTE, cupX, cupY, FEEDER_Y_MM, FLOOR_Z_MM, INLET_Z_MM, RING } from './geometry';

export const BALLS = 5;
const GRAVITY_MM_PER_S2 = 9810;
/** A ball whose centre comes down this near to that of a cup rolls into it. */
export const CATCH_RADIUS_MM = 24;
/** A shorter flight is a hop, and no catch. */
const LEAST_FLIGHT_S = 0.1;
const ROLLING_S = 1.5;
const INLET_TOLERANCE_MM = 10;
const CHUTE_X_MM = cupX(1, CHUTE.angleDeg);
const CHUTE_Y_MM = cupY(CHUTE.angleDeg);

/** Where something is and how it moves, in mm and mm/s. */
export interface Point {
  x: number;
  y: number;
  z: number;
  vx: number;
  vy: number;
  vz: number;
}

export interface Ball extends Point {
  /** A `lost` ball still flies, but has hit something and cannot be caught. */
  place: 'magazine' | 'cup' | 'air' | 'lost' | 'floor';
  /** The index of its cup, while it is in one. */
  cup: number;
  /** Since it came to its place. */
  timeS: number;
  /** How often it has left the magazine, so that the 3D view does not let it glide there. */
  trips: number;
}

export interface BallCounts {
  catches: number;
  drops: number;
  ringPasses: number;
}

const restingPoint = (): Point => ({ x: 0, y: 0, z: 0, vx: 0, vy: 0, vz: 0 });
export const freshBall = (): Ball => ({ ...restingPoint(), place: 'magazine', cup: 0, timeS: 0, trips: 0 });

function moveTo(ball: Ball, place: Ball['place']): void {
  ball.place = place;
  ball.timeS = 0;
}

/** Balls fly ballistically. One leaves its cup when that brakes harder than gravity, and lands only where a cup is. */
export class Balls {
  /** The left cup, the right cup and the feeder's. Their owner keeps them up to date. */
  readonly cups = [restingPoint(), restingPoint(), restingPoint()] as const;

  constructor(
    private readonly balls: readonly Ball[],
    private readonly counts: BallCounts,
    private readonly report: (incident: string) => void,
  ) {}

  get isOneOnFloor(): boolean {
    for (const { place } of this.balls) if (place === 'floor') return true;
    return false;
  }

  get isOneOnAnArm(): boolean {
    return this.isTaken(0) || this.isTaken(1);
  }

  /** Lets a ball roll into the feeder's cup, if that waits empty at the inlet. */
  feed(): void {
    const cup = this.cups[2];
    if (Math.abs(cup.z - INLET_Z_MM) > INLET_TOLERANCE_MM || cup.vz !== 0 || this.isTaken(2)) return;
    const ball = this.balls.find(({ place }) => place === 'magazine');
    if (ball) this.seat(ball, 2, cup).trips++;
  }

  knockOff(ball: Ball, why: string): void {
    moveTo(ball, 'lost');
    ball.vy = -Math.abs(ball.vy) - 200;
    this.report(why);
  }

  advance(stepS: number): void {
    for (const ball of this.balls) {
      if (ball.place === 'magazine') continue;
      ball.timeS += stepS;
      if (ball.place === 'cup') this.carry(ball, stepS);
      else if (ball.place !== 'floor') this.fly(ball, stepS);
      else if (ball.timeS >= ROLLING_S) moveTo(ball, 'magazine');
    }
  }

  private carry(ball: Ball, stepS: number): void {
    const cup = this.cups[ball.cup];
    if (cup && cup.vz >= ball.vz - GRAVITY_MM_PER_S2 * stepS) return void this.seat(ball, ball.cup, cup);
    moveTo(ball, 'air');
    this.fly(ball, stepS);
  }

  private fly(ball: Ball, stepS: number): void {
    const before = ball.z;
    ball.x += ball.vx * stepS;
    ball.y += ball.vy * stepS;
    ball.z += (ball.vz - (GRAVITY_MM_PER_S2 * stepS) / 2) * stepS;
    ball.vz -= GRAVITY_MM_PER_S2 * stepS;
    if (ball.z <= FLOOR_Z_MM + BALL_RADIUS_MM) return this.drop(ball);
    if (ball.place === 'lost') return;
    if (before < RING.zMm !== ball.z < RING.zMm) this.passRing(ball);
    if (
      before > CHUTE.zMm &&
      ball.z <= CHUTE.zMm &&
      Math.hypot(Math.abs(ball.x) - CHUTE_X_MM, ball.y - CHUTE_Y_MM) < CHUTE.radiusMm
    )
      return moveTo(ball, 'magazine');
    for (const other of this.balls) if (other !== ball && other.place === 'air') this.avoid(ball, other);
    for (let index = 0; index < this.cups.length; index++) if (ball.place === 'air') this.land(ball, index, stepS);
  }

  private land(ball: Ball, index: number, stepS: number): void {
    const cup = this.cups[index];
    // It must have come from above within this step. The millimetre is for a cup that changed its speed meanwhile.
    if (!cup || ball.z > cup.z || ball.vz > cup.vz || cup.z - ball.z > (cup.vz - ball.vz) * stepS + 1) return;
    if (Math.hypot(ball.x - cup.x, ball.y - cup.y) > CATCH_RADIUS_MM) return;
    if (this.isTaken(index)) return this.knockOff(ball, 'A ball fell into a full cup');
    if (ball.timeS >= LEAST_FLIGHT_S && index < 2) this.counts.catches++;
    this.seat(ball, index, cup);
  }

  private avoid(ball: Ball, other: Ball): void {
    if ((ball.x - other.x) ** 2 + (ball.y - other.y) ** 2 + (ball.z - other.z) ** 2 >= (2 * BALL_RADIUS_MM) ** 2)
      return;
    moveTo(other, 'lost');
    this.knockOff(ball, 'Two balls hit each other');
  }

  private passRing(ball: Ball): void {
    const offCentreMm = Math.hypot(ball.x, ball.y - FEEDER_Y_MM);
    if (offCentreMm > RING.outerRadiusMm + BALL_RADIUS_MM) return;
    if (offCentreMm > RING.innerRadiusMm - BALL_RADIUS_MM) this.knockOff(ball, 'A ball hit the ring');
    else if (ball.vz > 0) this.counts.ringPasses++;
  }

  private drop(ball: Ball): void {
    if (ball.place === 'air') this.report('A ball was dropped');
    moveTo(ball, 'floor');
    ball.z = FLOOR_Z_MM + BALL_RADIUS_MM;
    this.counts.drops++;
  }

  private isTaken(cup: number): boolean {
    for (const ball of this.balls) if (ball.place === 'cup' && ball.cup === cup) return true;
    return false;
  }

  private seat(ball: Ball, index: number, cup: Point): Ball {
    ball.place = 'cup';
    ball.cup = index;
    ball.x = cup.x;
    ball.y = cup.y;
    ball.z = cup.z;
    ball.vx = cup.vx;
    ball.vy = cup.vy;
    ball.vz = cup.vz;
    return ball;
  }
}
