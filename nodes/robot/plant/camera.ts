import { alarmBoard } from '../../core/alarm-board';
import { defineBlock } from '../../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP } from '../../core/command';
import { InputError } from '../../core/errors';
import type { LinkKind } from '../../core/link';
import { RAD_PER_DEG } from '../../core/maths';
import { pin, wiredValue } from '../../core/pins';
import type { Vector } from '../../core/scene';
import { setting } from '../../core/settings';
import { box, rod } from '../../core/shapes';
import { twinModel } from '../../core/twin';
import { distance, minus, scaled } from '../../core/vectors';
import { BASE, compose } from '../kinematics/frames';
import { paint, picturePin, type Colour, type Face, type Picture } from '../vision/picture';
import { benchModel, flangePin, partSetting, type Flange, type Piece } from './bench';
import { MARK } from './workpiece';

const LENS = { width: 480, height: 360, focalPx: 420 };
/** From the flange. */
const MOUNT_MM: Vector = [0, 75, 50];
const DARKNESS = 0.18;
const TABLE = {
  reachMm: 2000,
  slotPitchMm: 50,
  colour: [176, 184, 192] as Colour,
  slotColour: [140, 148, 158] as Colour,
};

/** A picture on its way to the disk. The link gives it its outcome. */
export interface Shot {
  picture: Picture;
  /** It gets a file of its own, and is not just shown. */
  isKept: boolean;
  outcome?: { file: string } | InputError;
}

/** The file of each picture that is not kept. */
export const LATEST_FILE = 'latest.png';

export const pictureLink: LinkKind<{ folder: string }, { keep: number; shots: Shot[] }> = { name: 'pictures' };

function flat(left: number, right: number, near: number, far: number): Vector[] {
  return [
    [left, near, 0],
    [right, near, 0],
    [right, far, 0],
    [left, far, 0],
  ];
}

function tableFaces(): Face[] {
  const { reachMm, slotPitchMm, colour, slotColour } = TABLE;
  const slots = Array.from({ length: (2 * reachMm) / slotPitchMm }, (_, index) => index * slotPitchMm - reachMm);
  return [
    { corners: flat(-reachMm, reachMm, -reachMm, reachMm), colour },
    ...slots.map((y) => ({ corners: flat(-reachMm, reachMm, y, y + 3), colour: slotColour })),
  ];
}

function pieceFaces({ shape, widthMm, heightMm, colour, state: { at, headingDeg } }: Piece): Face[] {
  const count = shape === 'cylinder' ? 24 : 4;
  const ring = (share: number, side: number): Vector[] =>
    Array.from({ length: count }, (_, corner) => {
      const angle = headingDeg * RAD_PER_DEG + ((2 * corner + 1) * Math.PI) / count;
      const radiusMm = (share * widthMm) / 2 / Math.cos(Math.PI / count);
      return [at[0] + radiusMm * Math.cos(angle), at[1] + radiusMm * Math.sin(angle), at[2] + (side * heightMm) / 2];
    });
  const [bottom, top] = [ring(1, -1), ring(1, 1)];
  const sides = top.map((_, index) => ({
    corners: [bottom[index], bottom[(index + 1) % count], top[(index + 1) % count], top[index]] as Vector[],
    colour: scaled(0.7, colour),
  }));
  return [
    ...sides,
    { corners: top, colour },
    ...(shape === 'marked' ? [{ corners: ring(MARK.share, 1), colour: MARK.colour }] : []),
  ];
}

export const simulatedCamera = defineBlock({
  type: 'takt-ur-camera',
  title: 'simulated camera',
  icon: 'camera',
  summary: "A camera with a ring light on a simulated robot's wrist. It saves real PNG files.",
  details: [
    LIFE_CYCLE_HELP,
    `It draws the table and the workpieces as its lens sees them, in ${LENS.width} by ${LENS.height} pixels, and dark without its light. Files go to \`taktline/pictures/FOLDER\` in Node-RED's user folder, named by their time. Under \`taktline check\` it writes none.`,
  ],
  settings: {
    part: partSetting('camera'),
    folder: setting.name({ label: 'Folder', help: 'For its files.', initial: 'robot' }),
    keep: setting.number({
      label: 'Keep',
      help: 'The most pictures in its folder. Beyond that it refuses to save more. It never deletes one.',
      initial: 500,
      min: 1,
      max: 5000,
      integer: true,
    }),
  },
  simulated: true,
  label: ({ part }) => part,
  inputs: ({ part }) => ({
    flange: flangePin('From the simulated robot.'),
    execute: { ...executePin, signal: `${part}.trigger` },
    light: pin.bool('Its ring light is on.', { initial: true }),
    save: pin.bool(
      `The picture gets a file of its own. Otherwise it only replaces \`${LATEST_FILE}\`, and does not count towards Keep.`,
      { initial: true },
    ),
  }),
  outputs: ({ part }) => ({
    picture: picturePin('The latest, for a locator.'),
    ...commandOutputs,
    done: { ...commandOutputs.done, signal: `${part}.done` },
    error: { ...commandOutputs.error, signal: `${part}.error` },
    file: pin.text('The name of the latest.', { signal: `${part}.file`, fixed: true }),
    count: pin.number('How many it has taken.', { signal: `${part}.count`, fixed: true }),
  }),
  state: () => ({ count: 0 }),
  create(context) {
    const { id, settings, inputs, outputs, state, cell, signals } = context;
    const flange = wiredValue(inputs.flange, 'robot');
    const [{ pieces }, shots] = [cell.shared(benchModel), [] as Shot[]];
    const link = cell.link(pictureLink, id, { folder: settings.folder }, { keep: settings.keep, shots });
    const [x, y, z] = MOUNT_MM;
    const shapes = [
      box([60, 70, 12], [x, y - 20, 6], 'aluminium'),
      box([46, 46, 36], [x, y, z - 22], 'accent'),
      rod('z', 56, 6, MOUNT_MM, 'dark'),
      rod('z', 62, 8, MOUNT_MM, 'lamp', { colour: '#fff8dc', whenActive: true }),
    ];
    cell.shared(twinModel).addPart({
      name: settings.part,
      active: () => inputs.light.value,
      channels: flange.channels,
      describe: () => ({ kind: 'camera', body: flange.carry({ shapes }), labelAt: flange.baseMm, signals }),
    });

    function shoot({ baseMm, frame }: Flange): Picture {
      const camera = compose(frame(), { ...BASE, at: scaled(0.001, MOUNT_MM) });
      const inBase = (point: Vector): Vector => scaled(0.001, minus(point, baseMm));
      const remoteness = ({ shape, state: { at } }: Piece): number =>
        shape === 'target' ? Infinity : distance(inBase(at), camera.at);
      const faces = [
        ...tableFaces(),
        ...pieces.toSorted((a, b) => remoteness(b) - remoteness(a) || 0).flatMap(pieceFaces),
      ];
      const picture = { ...LENS, camera, pixels: new Uint8Array(3 * LENS.width * LENS.height) };
      paint(
        picture,
        faces.map(({ corners, colour }) => ({ corners: corners.map(inBase), colour })),
        inputs.light.value ? 1 : DARKNESS,
      );
      return picture;
    }

    const board = cell.shared(alarmBoard);
    const alarm = board.add(id, {
      text: 'The camera has not saved its picture',
      remedy: `Its folder taktline/pictures/${settings.folder} takes ${settings.keep} pictures. Move some out of it, or raise Keep in the camera's dialog. If it has fewer, free some space on the disk.`,
      severity: 'warning',
    });
    const block = commandBlock(context, function* () {
      const shot: Shot = { picture: shoot(flange), isKept: inputs.save.value };
      shots.push(shot);
      outputs.picture.value = shot.picture;
      while (!shot.outcome) yield;
      if (shot.outcome instanceof InputError) throw shot.outcome;
      outputs.file.value = shot.outcome.file;
      state.count++;
    });
    return {
      step(): void {
        block.step();
        board.update(alarm, outputs.error.value, true);
        outputs.count.value = state.count;
      },
      status: () => (link.status().tone === 'fault' ? link.status() : block.status()),
    };
  },
});
