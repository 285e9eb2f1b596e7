import * as geometry from './geometry';
import { AXES, END_STOPS, Solid, type AxisName, type Pose, type Side } from './geometry';

const { FEEDER_Y_MM, MOUNT, SPINE } = geometry;

/** Two things that can meet. */
export interface Contact {
  text: string;
  /** The axes that it brings to a stop. */
  axes: readonly AxisName[];
  isMade(): boolean;
}

/** A cup on its beam. */
export class Carrier {
  readonly cup = new Solid(geometry.CUP_RADIUS_MM, geometry.CUP_Z_MM);
  readonly beam = new Solid(geometry.BEAM_RADIUS_MM, geometry.BEAM_Z_MM);
  readonly solids = [this.cup, this.beam];
  private angleDeg = NaN;

  swing(side: Side, angleDeg: number, z: number): void {
    const { cup, beam } = this;
    cup.z = beam.z = z;
    if (angleDeg === this.angleDeg) return;
    this.angleDeg = angleDeg;
    const x = geometry.cupX(side, angleDeg);
    const y = geometry.cupY(angleDeg);
    cup.place(x, y, x, y, z);
    beam.place(geometry.pivotX(side), 0, x, y, z);
  }
}

function meet(first: readonly Solid[], second: readonly Solid[]): boolean {
  for (const one of first) for (const other of second) if (one.touches(other)) return true;
  return false;
}

/** The juggler's solids in a pose, and all that can collide there. It knows nothing of the guard's rules. */
export class Bodies {
  readonly pose: Pose = { leftArm: 0, leftLift: 0, rightArm: 0, rightLift: 0, feeder: 0 };
  readonly left = new Carrier();
  readonly right = new Carrier();
  readonly feeder = new Carrier();
  readonly contacts: readonly Contact[];

  constructor() {
    const { left, right, feeder, pose } = this;
    feeder.cup.place(0, FEEDER_Y_MM, 0, FEEDER_Y_MM, 0);
    feeder.beam.place(0, SPINE.yMm, 0, FEEDER_Y_MM, 0);
    const frame = [
      new Solid(MOUNT.radiusMm, { from: MOUNT.fromMm, to: MOUNT.toMm }).place(
        0,
        MOUNT.frontMm + MOUNT.radiusMm,
        0,
        SPINE.yMm,
        0,
      ),
      new Solid(SPINE.radiusMm, { from: geometry.FLOOR_Z_MM, to: geometry.RING.zMm }).place(
        0,
        SPINE.yMm,
        0,
        SPINE.yMm,
        0,
      ),
    ];
    const ofArm = (name: 'left' | 'right', { solids }: Carrier): Contact[] => {
      const axes = [`${name}Arm`, `${name}Lift`] as const;
      return [
        {
          text: `The ${name} arm hit the feeder`,
          axes: [...axes, 'feeder'],
          isMade: () => meet(solids, feeder.solids),
        },
        { text: `The ${name} arm hit the rod's mount`, axes, isMade: () => meet(solids, frame) },
      ];
    };
    const ofEndStops = (axis: AxisName): Contact => {
      const [lowest, highest] = END_STOPS[axis];
      return {
        text: `${axis} hit its end stop`,
        axes: [axis],
        isMade: () => pose[axis] < lowest || pose[axis] > highest,
      };
    };
    this.contacts = [
      { text: 'The arms hit each other', axes: AXES.slice(0, 4), isMade: () => meet(left.solids, right.solids) },
      ...ofArm('left', left),
      ...ofArm('right', right),
      ...AXES.map(ofEndStops),
    ];
  }

  /** After `pose` has changed. */
  follow(): void {
    const { pose, feeder } = this;
    this.left.swing(-1, pose.leftArm, pose.leftLift);
    this.right.swing(1, pose.rightArm, pose.rightLift);
    feeder.cup.z = feeder.beam.z = pose.feeder;
  }
}
