import { InputError } from '../../../core/errors';
import type { BuiltPart, Mount } from '../part';
import { ejectorLook, gateLook, liftLook, lockLook, PIN_STROKE_MM } from '../looks/cylinders';
import { distanceSquared, type Frame } from '../world/place';
import { PUCK_RADIUS_MM, type Puck } from '../world/puck';
import type { Obstacle, World } from '../world/world';

/** What a cylinder's rod does in the world. */
export interface Role extends Pick<BuiltPart, 'look' | 'hangsNear'> {
  faults: readonly string[];
  travelMm: number;
  /** Moves the rod towards a share of its stroke, and returns the share that it reached. */
  moveTo(share: number): number;
  /** What parts on its rod are mounted on. */
  lift?: Mount['lift'];
}

interface RoleContext {
  name: string;
  strokeMm: number;
  state: { readonly share: number };
  frame: Frame;
  mount: Mount;
  world: World;
}

export const SLIDING_FAULTS = ['dead', 'slow', 'noReturn'];
export const GATE_FAULTS = ['dead', 'endSensorDead', 'noReturn'];

/** At home its face stands just clear of a puck at its place. */
const FACE_HOME_MM = -(PUCK_RADIUS_MM + 5);
const HEAD_RADIUS_MM = 10;
/** The V of its face takes a puck that is up to this far off centre. */
const FACE_CATCH_MM = 15;
const JAM_MM = 0.01;

function ejector({ name, strokeMm, state, frame, world }: RoleContext): Role {
  const rod = Array.from({ length: Math.ceil(strokeMm / (2 * HEAD_RADIUS_MM)) }, (): Obstacle => {
    return { xMm: 0, yMm: 0, radiusMm: HEAD_RADIUS_MM, up: false };
  });
  world.obstacles.push(...rod);
  let holding: Puck | undefined;

  function placeRod(share: number): void {
    rod.forEach((post, index) => {
      const behindFaceMm = (2 * index + 1) * HEAD_RADIUS_MM;
      frame.swing(post, FACE_HOME_MM + share * strokeMm - behindFaceMm, 0);
      post.up = share * strokeMm > behindFaceMm - HEAD_RADIUS_MM;
    });
  }

  function push(puck: Puck, fromMm: number, toMm: number): void {
    const alongMm = frame.along(puck);
    const asideMm = Math.abs(frame.across(puck));
    const neededMm = toMm + PUCK_RADIUS_MM - alongMm;
    if (puck.riseMm > 0 || alongMm < fromMm || neededMm <= 0 || asideMm >= PUCK_RADIUS_MM + HEAD_RADIUS_MM) return;
    if (asideMm > FACE_CATCH_MM) return world.crash(`${name} hit a puck off centre`, puck);
    if (world.slide(puck, frame.dirX, frame.dirY, neededMm) < neededMm - JAM_MM) {
      return world.crash(`${name} pushed a puck into another, or into a part`, puck);
    }
    holding = puck;
    puck.pushed = true;
    if (!world.carrierOf(puck)?.bears?.(puck)) world.settle(puck, `${name} pushed it over the edge`);
  }

  placeRod(state.share);
  return {
    faults: SLIDING_FAULTS,
    travelMm: strokeMm,
    look: () => ejectorLook(strokeMm, FACE_HOME_MM),
    moveTo(share): number {
      if (holding) holding.pushed = false;
      holding = undefined;
      if (share > state.share) {
        for (const puck of world.pucks)
          push(puck, FACE_HOME_MM + state.share * strokeMm, FACE_HOME_MM + share * strokeMm);
      }
      if (share !== state.share) placeRod(share);
      return share;
    },
  };
}

const PIN_RADIUS_MM = 4;
/** A gate's pin reaches the deck, and a lock's pin the carousel, at half stroke. */
const CONTACT_SHARE = 0.5;

function gate({ state, frame, world }: RoleContext): Role {
  const { xMm, yMm } = frame.moved(PUCK_RADIUS_MM + PIN_RADIUS_MM);
  const pin: Obstacle = { xMm, yMm, radiusMm: PIN_RADIUS_MM, up: state.share > CONTACT_SHARE };
  world.obstacles.push(pin);
  return {
    faults: GATE_FAULTS,
    travelMm: PIN_STROKE_MM,
    look: () => gateLook(PUCK_RADIUS_MM + PIN_RADIUS_MM),
    moveTo(share): number {
      const isUnderPuck =
        !pin.up && share > CONTACT_SHARE && world.puckNear(pin, PUCK_RADIUS_MM + PIN_RADIUS_MM - JAM_MM);
      pin.up = share > CONTACT_SHARE && !isUnderPuck;
      return isUnderPuck ? CONTACT_SHARE : share;
    },
  };
}

/** From here on its tool is in the way of pucks. */
const TOOL_CONTACT_SHARE = 0.7;

function lift({ strokeMm, state, frame }: RoleContext): Role {
  return {
    faults: SLIDING_FAULTS,
    travelMm: strokeMm,
    look: () => liftLook(strokeMm),
    moveTo: (share) => share,
    hangsNear: (point, rangeMm) => state.share > TOOL_CONTACT_SHARE && distanceSquared(point, frame) < rangeMm ** 2,
    lift: { isDown: () => state.share === 1, raisedMm: () => (1 - state.share) * strokeMm },
  };
}

function lock({ state, mount: { carousel } }: RoleContext): Role {
  if (!carousel) throw new InputError('A lock needs a carousel. Wire one of its stations to this node.', 'no carousel');
  carousel.addLock(() => state.share >= CONTACT_SHARE);
  return {
    faults: [],
    travelMm: PIN_STROKE_MM,
    look: lockLook,
    moveTo: (share) => (carousel.offIndexDeg() === 0 ? share : Math.min(share, CONTACT_SHARE)),
  };
}

export const ROLES = { ejector, gate, lift, lock };
