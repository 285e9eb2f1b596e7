// Plausible torques, currents and temperatures. The masses and motor constants are guesses from the arm's size.
import { clamp } from '../../core/maths';
import { blend, cross, dot, minus } from '../../core/vectors';
import { BASE, mapSix, ZEROS, type Six } from '../kinematics/frames';
import type { Arm } from './arm';

export const GRAVITY = 9.82;
const ROOM_C = 24;
const IDLE_RISE_C = 6;
const FULL_LOAD_RISE_C = 90;
const WARMING_S = 600;
/** The links' masses for each newton-metre of the shoulder's most, in kg. */
const MASSES: Six = [0.022, 0.039, 0.012, 0.006, 0.006, 0.002];
const AMPERES_AT_MOST: Six = [28, 28, 18, 6, 6, 6];
/** Shares of a joint's greatest torque. */
const [DRY_FRICTION, FRICTION_PER_RAD_PER_S, INERTIA_PER_RAD_PER_S2] = [0.03, 0.04, 0.025];

export class Loads {
  torquesNm = ZEROS;
  currentsA = ZEROS;
  temperaturesC = mapSix(ZEROS, () => ROOM_C + IDLE_RISE_C);
  payloadKg = 0;
  /** The weight of a workpiece, beyond the payload that the program has declared. */
  heldNewtons = 0;
  /** The torques hold for these, while the arm rests. */
  private rest: { links: Arm['links']; holdsItself: boolean; payloadKg: number } | undefined;

  update(arm: Arm, holdsItself: boolean, elapsedS: number): void {
    const { rest, payloadKg } = this;
    const { links, isMoving } = arm;
    const { maxTorquesNm } = arm.model;
    if (isMoving || rest?.links !== links || rest.holdsItself !== holdsItself || rest.payloadKg !== payloadKg) {
      this.weigh(arm, holdsItself);
      this.rest = isMoving ? undefined : { links, holdsItself, payloadKg };
    }
    this.temperaturesC = mapSix(this.temperaturesC, (celsius, joint) => {
      const riseC = holdsItself
        ? IDLE_RISE_C + FULL_LOAD_RISE_C * (this.torquesNm[joint] / maxTorquesNm[joint]) ** 2
        : 0;
      return celsius + ((ROOM_C + riseC - celsius) * elapsedS) / WARMING_S;
    });
  }

  /** What the arm draws from its 48 V. */
  supplyWatts({ speeds }: Arm): number {
    return this.currentsA.reduce(
      (watts, amperes, joint) =>
        watts + 0.5 * amperes ** 2 + Math.abs((speeds[joint] ?? 0) * (this.torquesNm[joint] ?? 0)),
      0,
    );
  }

  private weigh({ model: { maxTorquesNm }, links, speeds, accelerations }: Arm, holdsItself: boolean): void {
    const origins = [BASE, ...links];
    const weights = links.map(({ at }, link) => ({
      at: blend(0.5, at, 0.5, origins[link]?.at ?? at),
      newtons: GRAVITY * ((MASSES[link] ?? 0) * maxTorquesNm[1] + (link === 5 ? this.payloadKg : 0)),
    }));
    this.torquesNm = mapSix(maxTorquesNm, (most, joint) => {
      if (!holdsItself) return 0;
      const { at: pivot, z: axis } = origins[joint] ?? BASE;
      const held = weights
        .slice(joint)
        .reduce((sum, { at, newtons }) => sum + newtons * dot(cross(minus(at, pivot), BASE.z), axis), 0);
      const friction = DRY_FRICTION * Math.tanh(100 * speeds[joint]) + FRICTION_PER_RAD_PER_S * speeds[joint];
      return clamp(held + most * (friction + INERTIA_PER_RAD_PER_S2 * accelerations[joint]), -most, most);
    });
    this.currentsA = mapSix(this.torquesNm, (torque, joint) => (AMPERES_AT_MOST[joint] * torque) / maxTorquesNm[joint]);
  }
}
