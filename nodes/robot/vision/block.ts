import { defineBlock } from '../../core/block';
import { commandBlock, commandOutputs, executePin, LIFE_CYCLE_HELP } from '../../core/command';
import { InputError } from '../../core/errors';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { formatSix } from '../six';
import { picturePin, pointAt, type Picture } from './picture';

const LEAST_PIXELS = 40;
const LEAST_BRIGHTNESS = 110;
/** A colour stands out if it is this many times the other two. */
const PURITY = 1.7;
const QUARTER_TURN = Math.PI / 2;

interface Blob {
  x: number;
  y: number;
  /** Of a square's sides. */
  headingRad: number;
}

/** The patch in which one of the three colours stands out, as it lies on a level plane. */
function findBlob(picture: Picture, channel: 0 | 1, levelM: number, name: string): Blob {
  const { width, height, pixels } = picture;
  const points: (readonly [number, number])[] = [];
  for (let at = 0; at < pixels.length; at += 3) {
    const own = pixels[at + channel] ?? 0;
    if (own < LEAST_BRIGHTNESS || own < PURITY * Math.max(pixels[at + 1 - channel] ?? 0, pixels[at + 2] ?? 0)) continue;
    const [column, row] = [(at / 3) % width, Math.floor(at / 3 / width)];
    if (column % (width - 1) === 0 || row % (height - 1) === 0)
      throw new InputError(
        `The ${name} is only partly in the picture. Teach a better viewpoint.`,
        `${name} at the edge`,
      );
    points.push(pointAt(picture, column, row, levelM));
  }
  if (points.length < LEAST_PIXELS)
    throw new InputError(`The ${name} is not in the picture. Check the light and the viewpoint.`, `no ${name}`);
  const meanOf = (value: (point: readonly [number, number]) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [x, y] = [meanOf(([each]) => each), meanOf(([, each]) => each)];
  // A square repeats every quarter turn, so its fourth moment points to its corners.
  const moment = (wave: (angle: number) => number): number =>
    meanOf(([px, py]) => Math.hypot(px - x, py - y) ** 4 * wave(4 * Math.atan2(py - y, px - x)));
  return { x, y, headingRad: (Math.atan2(moment(Math.sin), moment(Math.cos)) - Math.PI) / 4 };
}

/** The tool points down, turned to the square's side that is nearest to how it stands. */
function graspOf({ x, y, headingRad }: Blob, heightM: number, { camera }: Picture): string {
  const heading =
    headingRad + QUARTER_TURN * Math.round((Math.atan2(camera.x[1], camera.x[0]) - headingRad) / QUARTER_TURN);
  return formatSix([x, y, heightM, Math.PI * Math.cos(heading / 2), Math.PI * Math.sin(heading / 2), 0]);
}

export const locator = defineBlock({
  type: 'takt-locator',
  title: 'cube locator',
  icon: 'crosshairs',
  summary: "Finds a cube by its red mark, and a green target, in a camera's picture.",
  details: [
    LIFE_CYCLE_HELP,
    "It looks only at the pixels, and knows the camera's pose and lens and the size of the cube. Both poses are for a tool that points down, at the cube's middle. It is made for the simulated camera; any other node or an OPC UA client can write the same signals.",
  ],
  settings: {
    cubeMm: setting.number({
      label: 'Cube',
      help: 'The length of its edge.',
      unit: 'mm',
      initial: 50,
      min: 5,
      max: 500,
    }),
  },
  runsOnBadInputs: true,
  inputs: () => ({ picture: picturePin('From the camera.'), execute: executePin }),
  outputs: () => ({
    ...commandOutputs,
    cube: pin.text('The pose in which to grip it.'),
    target: pin.text('The pose in which to let it go.'),
  }),
  create(context) {
    const { settings, inputs, outputs } = context;
    const cubeM = settings.cubeMm / 1000;
    return commandBlock(context, function* () {
      const picture = inputs.picture.value;
      outputs.cube.value = outputs.target.value = '';
      if (!picture) throw new InputError('The camera has taken no picture yet. Trigger it first.', 'no picture');
      const cube = graspOf(findBlob(picture, 0, cubeM, 'cube'), cubeM / 2, picture);
      // One search in a scan is enough.
      yield;
      outputs.target.value = graspOf(findBlob(picture, 1, 0, 'target'), cubeM / 2, picture);
      outputs.cube.value = cube;
    });
  },
});
