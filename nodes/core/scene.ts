// How a plant describes itself to the 3D view, which knows no machine. Millimetres and degrees; z is up.

export type Vector = readonly [x: number, y: number, z: number];

export type Finish = 'aluminium' | 'steel' | 'dark' | 'paint' | 'accent' | 'rubber' | 'brass' | 'glass' | 'lamp';

export interface Shape {
  /** A cylinder or cone stands along z. A band is a box whose surface runs along x. */
  form: 'box' | 'cylinder' | 'cone' | 'sphere' | 'band';
  size: Vector;
  /** Its centre. */
  at: Vector;
  /** About x, then y, then z. */
  turn?: Vector;
  /** A lamp lights while its part is active. */
  finish: Finish;
  /** A CSS colour in place of the finish's own. */
  colour?: string;
  /** Shown only while its part is active: a beam, a jet of air. */
  whenActive?: boolean;
}

/** Follows one of the part's live numbers. */
export interface Joint {
  /** `run` moves the surface of the body's bands. `stretch` multiplies its length. */
  motion: 'slide' | 'turn' | 'run' | 'stretch';
  axis: 'x' | 'y' | 'z';
  channel: number;
  /** Multiplies the number; 1 unless given. */
  factor?: number;
}

export interface Body {
  at?: Vector;
  headingDeg?: number;
  /** About its own x, after the heading. */
  tiltDeg?: number;
  joint?: Joint;
  /** The part's controls point to this body's origin, wherever it moves. */
  isAnchor?: boolean;
  shapes?: readonly Shape[];
  bodies?: readonly Body[];
}

export interface Look {
  body: Body;
  /** The point on the part that its label leads to. */
  labelAt: Vector;
}

export interface PartLook extends Look {
  /** What it is, such as `belt`. */
  kind: string;
}

export interface ScenePart extends PartLook {
  name: string;
  faults: readonly string[];
  signals: readonly string[];
}

/** What changes only with a deploy. */
export interface SceneLayout {
  parts: ScenePart[];
  /** The pieces that loose items are made of. */
  looks: Record<string, readonly Shape[]>;
}

/** A loose item, such as a workpiece. */
export interface SceneItem {
  id: number;
  /** Keys of `looks`, each raised by so many millimetres. */
  looks: readonly (readonly [look: string, riseMm: number])[];
  at: Vector;
  description: string;
  removable: boolean;
}

/** Each mark is a stroke on a level surface: x and y of its two ends, z, its width, and 1 if it is a hole. */
export const MARK_SIZE = 7;
export const MAX_MARKS = 30_000;

/** What tools have left on the work. Marks are only ever added, until the work is replaced and `run` changes. */
export interface SceneMarks {
  run: number;
  values: readonly number[];
}

export interface SceneFrame {
  /** In the order of the layout's parts. */
  parts: { channels: number[]; active: boolean; fault: string }[];
  items: SceneItem[];
  /** How many numbers its marks have, if it has any. */
  marks?: { run: number; length: number };
  /** The latest mishaps, newest first. */
  incidents: string[];
}
