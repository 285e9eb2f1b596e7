// What stands around a cell's simulated robots. Millimetres and degrees.
import type { Model, ModelDefinition } from '../../core/block';
import { pin, type Pin } from '../../core/pins';
import type { Body, Vector } from '../../core/scene';
import { setting } from '../../core/settings';
import { distance } from '../../core/vectors';
import type { Frame } from '../kinematics/frames';
import type { Gripper } from '../sim/gripper';
import type { Colour } from '../vision/picture';

const REACH = { unit: 'mm', initial: 0, min: -10_000, max: 10_000 };
/** A piece whose middle is this close to the fingers' is between them. */
const CAPTURE_MM = 25;

export const placeSettings = {
  xMm: setting.number({ label: 'X', help: 'On the table.', ...REACH }),
  yMm: setting.number({ label: 'Y', help: 'Likewise.', ...REACH }),
};

export function partSetting(initial: string): ReturnType<typeof setting.name> {
  return setting.name({ label: 'Part', help: 'Its name. The names of its signals begin with it.', initial });
}

export interface Hand {
  name: string;
  /** Between the finger tips. */
  at: Vector;
  headingDeg: number;
  gripper: Gripper;
}

export interface PieceState {
  at: Vector;
  headingDeg: number;
  /** The name of the hand that holds it, and where it sits in that. */
  holder: string;
  offsetMm: number;
  offsetDeg: number;
  /** It is on its way down, and no fingers stop it. */
  isFalling: boolean;
}

export interface Piece {
  shape: 'box' | 'cylinder' | 'marked' | 'target';
  widthMm: number;
  heightMm: number;
  colour: Colour;
  state: PieceState;
}

export function isBetweenFingers({ shape, state }: Piece, hand: Hand): boolean {
  return (
    shape !== 'target' && !state.isFalling && (state.holder === hand.name || distance(state.at, hand.at) < CAPTURE_MM)
  );
}

export class Bench implements Model {
  readonly pieces: Piece[] = [];
  readonly hands: Hand[] = [];

  /** The scan has moved the arms already. */
  step(): void {
    for (const hand of this.hands) {
      hand.gripper.obstacleMm = 0;
      for (const piece of this.pieces) if (isBetweenFingers(piece, hand)) hand.gripper.obstacleMm = piece.widthMm;
    }
  }
}

export const benchModel: ModelDefinition<Bench> = { name: 'robot bench', state: () => ({}), create: () => new Bench() };

/** A robot's flange, for what is mounted on it. */
export interface Flange {
  /** In the frame of the robot's base, in metres. */
  frame: () => Frame;
  baseMm: Vector;
  /** For the 3D view: a body that moves with it, and the channels that this needs. */
  carry(body: Body): Body;
  channels: () => number[];
}

export function flangePin(help: string): Pin<Flange | undefined> {
  return pin.record<Flange>('flange', help);
}

export function cssColour([red, green, blue]: Colour): string {
  return `rgb(${red}, ${green}, ${blue})`;
}
