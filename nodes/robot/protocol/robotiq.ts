import { clamp } from '../../core/maths';

/** The values of a 2F-85's POS, STA and OBJ. Its position never reaches 0 or 255. */
export const GRIPPER = {
  strokeMm: 85,
  open: 3,
  closed: 230,
  activating: 1,
  active: 3,
  moving: 0,
  gripping: 2,
  arrived: 3,
} as const;

const PER_MM = (GRIPPER.closed - GRIPPER.open) / GRIPPER.strokeMm;

export function widthAt(position: number): number {
  return clamp((GRIPPER.closed - position) / PER_MM, 0, GRIPPER.strokeMm);
}

export function positionFor(widthMm: number): number {
  return GRIPPER.closed - Math.min(GRIPPER.strokeMm, widthMm) * PER_MM;
}
