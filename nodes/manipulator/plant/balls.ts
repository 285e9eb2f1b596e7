import type { SceneItem, Vector } from '../../core/scene';
import { distance, rounded } from '../../core/vectors';
import { BALL_RADIUS_MM, GATES_MM, onTrack, RELEASE_MM, TRACK_MM } from './geometry';

const PITCH_MM = 2 * BALL_RADIUS_MM;
const ROLLING_MM_PER_S = 380;
const FALLING_MM_PER_S = 900;
/** A ball this close to the fingers is gripped, and one that is let go this close above the track lands on it. */
const GRIP_MM = 6;
const CATCH_MM = 55;
const PUT_BACK_S = 3;
const SLACK_MM = 0.01;

interface Ball {
  id: number;
  /** `falling` ends on the track, and `lost` on the table. */
  place: 'track' | 'held' | 'falling' | 'lost';
  alongMm: number;
  /** While it is off the track. */
  at: [number, number, number];
  lostS: number;
}

export interface BallsState {
  /** Those on the track stand in their order, the lowest first. */
  balls: Ball[];
  delivered: number;
  dropped: number;
}

/** One ball waits to be picked up, and the others behind F1. */
export function freshBalls(): BallsState {
  const places = [TRACK_MM, ...[0, 1, 2, 3].map((index) => GATES_MM[0] - index * PITCH_MM)];
  const balls = places.map((alongMm, id): Ball => ({ id, place: 'track', alongMm, at: [0, 0, 0], lostS: 0 }));
  return { balls, delivered: 0, dropped: 0 };
}

const NEST = onTrack(TRACK_MM);
const INLET = onTrack(RELEASE_MM);

/** The balls: on the track behind its gates, in the gripper, or fallen. */
export class Balls {
  constructor(private readonly state: BallsState) {}

  get isOneAtNest(): boolean {
    return this.state.balls.some(isAtNest);
  }

  get isOneHeld(): boolean {
    return this.state.balls.some(isHeld);
  }

  /** The fingers have just closed there. */
  grip(at: Vector): void {
    const ball = this.state.balls.find(isAtNest);
    if (ball && distance(at, NEST) < GRIP_MM) Object.assign(ball, { place: 'held', at: [...at] });
  }

  carry(to: Vector): void {
    const ball = this.state.balls.find(isHeld);
    if (ball) ball.at = [...to];
  }

  /** The fingers have opened. False if a ball falls beside the track. */
  release(): boolean {
    const { state } = this;
    const ball = state.balls.find(isHeld);
    if (!ball) return true;
    if (distance(ball.at, NEST) < GRIP_MM && !this.isOneAtNest) {
      ball.place = 'track';
    } else if (distance(ball.at, INLET) < CATCH_MM) {
      ball.place = 'falling';
      state.delivered++;
    } else {
      Object.assign(ball, { place: 'lost', lostS: 0 });
      state.dropped++;
    }
    return ball.place !== 'lost';
  }

  move(stepS: number, isF1Open: boolean, isF2Open: boolean): void {
    let limitMm = TRACK_MM;
    for (const ball of this.state.balls) {
      if (ball.place !== 'track') continue;
      if (!isF2Open && ball.alongMm <= GATES_MM[1] + SLACK_MM) limitMm = Math.min(limitMm, GATES_MM[1]);
      if (!isF1Open && ball.alongMm <= GATES_MM[0] + SLACK_MM) limitMm = Math.min(limitMm, GATES_MM[0]);
      ball.alongMm = Math.max(ball.alongMm, Math.min(limitMm, ball.alongMm + ROLLING_MM_PER_S * stepS));
      limitMm = ball.alongMm - PITCH_MM;
    }
    const loose = this.state.balls.filter(isLoose);
    for (const ball of loose) this.fall(ball, stepS);
  }

  items(): SceneItem[] {
    return this.state.balls.map(({ id, place, alongMm, at }) => ({
      id,
      looks: [['ball', 0]],
      at: rounded(place === 'track' ? onTrack(alongMm) : at, 1),
      description: place === 'lost' ? 'A dropped ball, about to be put back' : 'A ball',
      removable: false,
    }));
  }

  /** Someone puts a lost ball back on the track, so that the plant never runs out. */
  private fall(ball: Ball, stepS: number): void {
    const { balls } = this.state;
    const floorMm = ball.place === 'falling' ? INLET[2] : BALL_RADIUS_MM;
    ball.at[2] = Math.max(floorMm, ball.at[2] - FALLING_MM_PER_S * stepS);
    ball.lostS += stepS;
    if (ball.place === 'falling' ? ball.at[2] > floorMm : ball.lostS < PUT_BACK_S) return;
    Object.assign(ball, { place: 'track', alongMm: RELEASE_MM });
    balls.push(...balls.splice(balls.indexOf(ball), 1));
  }
}

function isAtNest({ place, alongMm }: Ball): boolean {
  return place === 'track' && alongMm > TRACK_MM - 1;
}

function isHeld({ place }: Ball): boolean {
  return place === 'held';
}

function isLoose({ place }: Ball): boolean {
  return place === 'falling' || place === 'lost';
}
