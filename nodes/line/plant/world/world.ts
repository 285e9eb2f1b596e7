import type { Model, ModelDefinition } from '../../../core/block';
import { toSeconds, type Clock } from '../../../core/clock';
import { twinModel } from '../../../core/twin';
import { puckItems, PUCK_LOOKS, type Stack } from '../looks/pucks';
import { emptyLedger, Ledger, type LedgerState, type Outcome } from './ledger';
import { distanceSquared, freeTravel, type Point } from './place';
import { PUCK_DIAMETER_MM, PUCK_KINDS, PUCK_RADIUS_MM, type Puck, type PuckKind } from './puck';

export const MAX_PUCKS = 200;
/** A longer scan is simulated in several steps. */
const MAX_STEP_S = 0.025;
const FALL_S = 0.35;
const TABLE_HEAP = '';

/** What a part does to pucks. */
export interface Mechanism {
  name: string;
  move?: (stepS: number) => void;
  /** Whether it bears a puck that lies there. It sets the puck's slot if it has slots. */
  bears?: (puck: Puck) => boolean;
  /** Takes a falling puck, if it can. */
  catches?: (puck: Puck) => boolean;
  /** Whether it hangs down into the way of pucks within `rangeMm` of a point. */
  hangsNear?: (point: Point, rangeMm: number) => boolean;
}

/** A round post that pucks cannot pass while it is up. */
export interface Obstacle extends Point {
  radiusMm: number;
  up: boolean;
}

interface WorldState {
  /** Oldest first, which on a belt is front first. */
  pucks: Puck[];
  lastId: number;
  ledger: LedgerState;
}

/** Owns the pucks of a cell. Parts meet them, and so each other, by position alone. */
export class World implements Model {
  readonly ledger: Ledger;
  readonly obstacles: Obstacle[] = [];
  readonly mechanisms: Mechanism[] = [];
  /** Pucks that wait in magazines. They are only seen. */
  readonly stacks: Stack[] = [];
  private movers: Mechanism[] = [];

  constructor(
    private readonly state: WorldState,
    private readonly clock: Clock,
  ) {
    this.ledger = new Ledger(state.ledger);
  }

  /** Removing a puck replaces this list, so it is safe to remove one while going through it. */
  get pucks(): readonly Puck[] {
    return this.state.pucks;
  }

  link(): void {
    this.movers = this.mechanisms.filter((mechanism) => mechanism.move);
    for (const puck of this.pucks) {
      puck.pushed = false;
      if (this.carrierOf(puck)?.bears?.(puck)) continue;
      if (puck.fed) this.settle(puck, 'its part was changed in the editor');
      else this.remove(puck);
    }
    const isThere = (heap: string): boolean => heap === TABLE_HEAP || this.mechanisms.some(({ name }) => name === heap);
    this.ledger.state.departed = this.ledger.state.departed.filter(({ heap }) => isThere(heap));
  }

  step(): void {
    const periodS = toSeconds(this.clock.periodUs);
    const steps = Math.ceil(periodS / MAX_STEP_S);
    for (let step = 0; step < steps; step++) for (const mover of this.movers) mover.move?.(periodS / steps);
    for (const departed of this.ledger.state.departed) {
      if (departed.fallen < 1) departed.fallen = Math.min(1, departed.fallen + periodS / FALL_S);
    }
  }

  add(kind: PuckKind, { xMm, yMm }: Point, carrier: string): void {
    const id = ++this.state.lastId;
    const unworked = { marks: [], workMark: '', workS: 0 };
    this.state.pucks.push({ id, kind, xMm, yMm, riseMm: 0, carrier, slot: 0, fed: false, pushed: false, ...unworked });
  }

  /** A puck on the deck whose centre is within `rangeMm` of a point. */
  puckNear(point: Point, rangeMm: number, other?: Puck): Puck | undefined {
    for (const puck of this.state.pucks) {
      if (puck !== other && isOnDeck(puck) && distanceSquared(puck, point) < rangeMm * rangeMm) return puck;
    }
    return undefined;
  }

  hasRoomAt(point: Point): boolean {
    for (const post of this.obstacles) {
      if (post.up && distanceSquared(post, point) < (PUCK_RADIUS_MM + post.radiusMm) ** 2) return false;
    }
    return !this.puckNear(point, PUCK_DIAMETER_MM);
  }

  /** Slides a puck along a unit direction until it touches something. Returns how far it went. */
  slide(puck: Puck, dirX: number, dirY: number, wantedMm: number): number {
    let travelMm = wantedMm;
    for (const other of this.state.pucks) {
      if (other === puck || !isOnDeck(other)) continue;
      travelMm = Math.min(travelMm, freeTravel(puck, dirX, dirY, other, PUCK_DIAMETER_MM));
    }
    for (const post of this.obstacles) {
      if (post.up) travelMm = Math.min(travelMm, freeTravel(puck, dirX, dirY, post, PUCK_RADIUS_MM + post.radiusMm));
    }
    puck.xMm += dirX * travelMm;
    puck.yMm += dirY * travelMm;
    return travelMm;
  }

  carrierOf(puck: Puck): Mechanism | undefined {
    return this.mechanisms.find(({ name }) => name === puck.carrier);
  }

  /** A puck has left its carrier: another one takes it, or it falls. */
  settle(puck: Puck, cause: string): void {
    this.ledger.countFed(puck);
    puck.carrier = '';
    const carrier = this.mechanisms.find((mechanism) => mechanism.bears?.(puck));
    if (!carrier) return this.drop(puck, cause);
    puck.carrier = carrier.name;
    puck.riseMm = 0;
  }

  drop(puck: Puck, cause: string): void {
    if (this.mechanisms.some((mechanism) => mechanism.catches?.(puck))) return;
    this.retire(puck, 'spoiled', `fell: ${cause}`);
    // Scattered by its number, so that fallen pucks do not lie in one another.
    const angle = puck.id * 2.4;
    this.ledger.pile(puck, TABLE_HEAP, () => [puck.xMm + 55 * Math.cos(angle), puck.yMm + 55 * Math.sin(angle), 0]);
  }

  crash(cause: string, victim?: Puck): void {
    if (victim) this.retire(victim, 'spoiled', 'was crushed');
    this.ledger.countCrash(cause);
  }

  retire(puck: Puck, outcome: Outcome, cause?: string): void {
    this.remove(puck);
    this.ledger.countGone(puck, outcome, cause);
  }

  private remove(puck: Puck): void {
    this.state.pucks = this.state.pucks.filter((other) => other !== puck);
  }
}

function isOnDeck(puck: Puck): boolean {
  return puck.riseMm < PUCK_KINDS.aluminium.heightMm;
}

export const worldModel: ModelDefinition<World, WorldState> = {
  name: 'line',
  state: () => ({ pucks: [], lastId: 0, ledger: emptyLedger() }),
  create(state, clock, cell) {
    const world = new World(state, clock);
    cell.shared(twinModel).addItems({
      looks: PUCK_LOOKS,
      items: () => puckItems(world.pucks, state.ledger.departed, world.stacks),
      incidents: () => state.ledger.incidents,
      takeAway(id) {
        const puck = world.pucks.find((candidate) => candidate.id === id);
        if (puck) world.retire(puck, 'spoiled', 'was taken away');
        return puck !== undefined;
      },
    });
    return world;
  },
};
