import { mapRows } from '../../core/lists';
import { allPoses, bitOf, parsePoses } from './pose-list';

export const HOME_POSE = 0;
const NO_WAY = -1;

export interface Rule {
  motor: string;
  forbiddenFrom: string;
}

/** What the exhaustive check finds. */
export interface Survey {
  /** From home. */
  reachable: number[];
  /** Reachable, but with no way back. */
  deadEnds: number[];
  /** Allowed moves that lead into a forbidden pose from one that can be reached and is not. */
  breaches: { motor: string; from: number; to: number }[];
}

/** Which motor may move from which pose, and the shortest ways between poses. */
export class PoseTable {
  readonly motors: readonly string[];
  readonly poses: readonly number[];
  private readonly forbidden: readonly ReadonlySet<number>[];
  private readonly firstMoves = new Map<number, Int8Array>();

  constructor(rules: readonly Rule[]) {
    this.motors = rules.map(({ motor }) => motor);
    this.poses = allPoses(rules.length);
    this.forbidden = mapRows(
      'Motors',
      rules,
      ({ forbiddenFrom }) => new Set(parsePoses(forbiddenFrom, this.poses.length)),
    );
  }

  bitOf(motor: number): number {
    return bitOf(motor, this.motors.length);
  }

  allows(motor: number, pose: number): boolean {
    return this.forbidden[motor]?.has(pose) === false;
  }

  /** The motor that begins a shortest way to another pose; undefined if there is no way. */
  firstMove(from: number, to: number): number | undefined {
    const moves = this.firstMoves.get(to) ?? this.waysTo(to);
    return moves[from] === NO_WAY ? undefined : moves[from];
  }

  survey(forbiddenPoses: readonly number[] = []): Survey {
    const inside = new Set(forbiddenPoses);
    const reached = new Set([HOME_POSE]);
    const breaches: Survey['breaches'] = [];
    for (const from of reached) {
      this.motors.forEach((motor, index) => {
        if (!this.allows(index, from)) return;
        const to = from ^ this.bitOf(index);
        reached.add(to);
        if (inside.has(to) && !inside.has(from)) breaches.push({ motor, from, to });
      });
    }
    const reachable = this.poses.filter((pose) => reached.has(pose));
    const deadEnds = reachable.filter((pose) => pose !== HOME_POSE && this.firstMove(pose, HOME_POSE) === undefined);
    return { reachable, deadEnds, breaches };
  }

  /** Breadth first, backwards from the goal. */
  private waysTo(goal: number): Int8Array {
    const moves = new Int8Array(this.poses.length).fill(NO_WAY);
    const found = new Set([goal]);
    for (const to of found) {
      for (const motor of this.motors.keys()) {
        const from = to ^ this.bitOf(motor);
        if (found.has(from) || !this.allows(motor, from)) continue;
        found.add(from);
        moves[from] = motor;
      }
    }
    this.firstMoves.set(goal, moves);
    return moves;
  }
}
