import { pin, type Pin } from '../../core/pins';
import type { Vector } from '../../core/scene';
import { invert, pointIn, type Frame } from '../kinematics/frames';

export type Colour = readonly [red: number, green: number, blue: number];

/** What a calibrated camera has seen. */
export interface Picture {
  width: number;
  height: number;
  /** Red, green and blue, row by row. */
  pixels: Uint8Array;
  focalPx: number;
  /** In the frame of the robot's base. It looks along z, with x to the right and y down. */
  camera: Frame;
}

export function picturePin(help: string): Pin<Picture | undefined> {
  return pin.record<Picture>('picture', help);
}

/** A flat, convex face, in the frame of the robot's base. */
export interface Face {
  corners: readonly Vector[];
  colour: Colour;
}

const NEAREST_M = 0.02;
type Point = readonly [x: number, y: number];

/** The part of a face that is in front of the lens. */
function clipped(corners: readonly Vector[]): Vector[] {
  return corners.flatMap((from, index): Vector[] => {
    const to = corners[(index + 1) % corners.length] ?? from;
    const share = (NEAREST_M - from[2]) / (to[2] - from[2]);
    const crossing: Vector[] =
      share > 0 && share < 1
        ? [[from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]), NEAREST_M]]
        : [];
    return from[2] >= NEAREST_M ? [from, ...crossing] : crossing;
  });
}

function fill({ width, height, pixels }: Picture, outline: readonly Point[], [red, green, blue]: Colour): void {
  const ys = outline.map(([, y]) => y);
  for (let row = Math.max(0, Math.round(Math.min(...ys))); row < Math.min(height, Math.round(Math.max(...ys))); row++) {
    let [left, right] = [Infinity, -Infinity];
    outline.forEach(([fromX, fromY], index) => {
      const [toX, toY] = outline[(index + 1) % outline.length] ?? [fromX, fromY];
      const share = (row + 0.5 - fromY) / (toY - fromY);
      if (share >= 0 && share <= 1)
        [left, right] = [Math.min(left, fromX + share * (toX - fromX)), Math.max(right, fromX + share * (toX - fromX))];
    });
    const end = 3 * (row * width + Math.min(width, Math.round(right)));
    for (let at = 3 * (row * width + Math.max(0, Math.round(left))); at < end; at += 3) {
      pixels[at] = red;
      pixels[at + 1] = green;
      pixels[at + 2] = blue;
    }
  }
}

/** Later faces cover earlier ones. `brightness` is from 0 to 1. */
export function paint(picture: Picture, faces: readonly Face[], brightness: number): void {
  const { width, height, focalPx } = picture;
  const toCamera = invert(picture.camera);
  for (const { corners, colour } of faces) {
    const outline = clipped(corners.map((corner) => pointIn(toCamera, corner))).map(([x, y, z]): Point => [
      width / 2 + (focalPx * x) / z,
      height / 2 + (focalPx * y) / z,
    ]);
    fill(picture, outline, [colour[0] * brightness, colour[1] * brightness, colour[2] * brightness]);
  }
}

/** Where the ray through the middle of a pixel meets a level plane. */
export function pointAt(
  { width, height, focalPx, camera }: Picture,
  column: number,
  row: number,
  levelM: number,
): Point {
  const [x, y, z] = pointIn(camera, [(column + 0.5 - width / 2) / focalPx, (row + 0.5 - height / 2) / focalPx, 1]);
  const [fromX, fromY, fromZ] = camera.at;
  const reach = (levelM - fromZ) / (z - fromZ);
  return [fromX + reach * (x - fromX), fromY + reach * (y - fromY)];
}
