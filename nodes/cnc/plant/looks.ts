// How the table looks. All of its parts have the same channels.
import type { Body, PartLook, Shape } from '../../core/scene';
import { box, funnel, lamp, moving, rod } from '../../core/shapes';
import type { TableSettings } from './settings';

export const CHANNELS = [
  'x',
  'y',
  'z',
  'a',
  'spindleLift',
  'cutterLift',
  'toolLength',
  'plate',
  'turn',
  'sheetDrop',
] as const;
export type Channels = Record<(typeof CHANNELS)[number], number>;
/** The head that does not work is raised by this. */
export const PARKED_MM = 70;

const BED_HEIGHT_MM = 150;
const MARGIN_MM = { x: 150, front: 70, back: 190 };
/** The bridge runs this far behind the heads. */
const BRIDGE_Y_MM = 125;

const channel = (name: keyof Channels): number => CHANNELS.indexOf(name);
const sliding = (axis: 'x' | 'y' | 'z', name: keyof Channels, body: Body): Body =>
  moving('slide', axis, channel(name), body);

export const sheetTopOf = ({ thicknessMm }: TableSettings): number => BED_HEIGHT_MM + thicknessMm;

export function looksOf(
  settings: TableSettings,
): Record<'bed' | 'sheet' | 'x' | 'y' | 'z' | 'a' | 'spindle' | 'cutter', PartLook> {
  const { leftMm, frontMm, lengthMm, widthMm, thicknessMm, spindleXMm, spindleYMm, gaugeLengthMm, plateLeadMm } =
    settings;
  /** The scene's height of Z0. */
  const zero = sheetTopOf(settings) - settings.surfaceMm;
  const [middleX, middleY] = [leftMm + lengthMm / 2, frontMm + (widthMm + MARGIN_MM.back - MARGIN_MM.front) / 2];
  const [bedLength, bedWidth] = [lengthMm + 2 * MARGIN_MM.x, widthMm + MARGIN_MM.front + MARGIN_MM.back];
  const [sides, beamZ, centreX] = [
    [-1, 1].map((side) => middleX + side * (bedLength / 2 + 20)),
    zero + 130,
    spindleXMm / 2,
  ];
  const onCarriage = (body: Body): Body => sliding('y', 'y', { bodies: [sliding('x', 'x', body)] });
  const onSlide = (body: Body): Body =>
    onCarriage({ at: [0, 0, zero], bodies: [sliding('z', 'z', { bodies: [body] })] });
  const look = (kind: string, body: Body, x: number, y: number, z: number): PartLook => ({
    kind,
    body,
    labelAt: [x, y, z],
  });

  const bed: Shape[] = [
    box([bedLength, bedWidth, 40], [middleX, middleY, BED_HEIGHT_MM - 20], 'dark'),
    ...sides.flatMap((x) => [
      box([50, bedWidth, 70], [x, middleY, BED_HEIGHT_MM - 35], 'aluminium'),
      box([16, bedWidth - 20, 10], [x, middleY, BED_HEIGHT_MM + 5], 'steel'),
      ...[-1, 1].map((end) => box([50, 50, 80], [x, middleY + end * (bedWidth / 2 - 40), 40], 'paint')),
    ]),
  ];
  const bridge: Shape[] = [
    box([bedLength + 90, 60, 110], [middleX, BRIDGE_Y_MM, beamZ], 'aluminium'),
    ...[-30, 30].map((rise) => box([bedLength, 8, 14], [middleX, BRIDGE_Y_MM - 33, beamZ + rise], 'steel')),
    ...sides.flatMap((x) => [
      box([36, 110, beamZ - BED_HEIGHT_MM - 60], [x, BRIDGE_Y_MM, (beamZ + BED_HEIGHT_MM - 40) / 2], 'paint'),
      box([56, 170, 30], [x, BRIDGE_Y_MM, BED_HEIGHT_MM + 25], 'dark'),
    ]),
  ];
  const carriage = [
    box([190, 22, 230], [centreX, BRIDGE_Y_MM - 48, beamZ], 'paint'),
    rod('z', 50, 70, [centreX, BRIDGE_Y_MM - 48, beamZ + 150], 'dark'),
    lamp([centreX + 75, BRIDGE_Y_MM - 48, beamZ + 119], 14),
  ];
  const spindle: Body = {
    at: [spindleXMm, spindleYMm, gaugeLengthMm],
    shapes: [
      rod('z', 66, 130, [0, 0, 95], 'steel'),
      box([78, 90, 34], [0, 10, 80], 'dark'),
      rod('z', 50, 22, [0, 0, 171], 'paint'),
      lamp([0, -36, 80], 12),
    ],
    bodies: [
      moving('turn', 'z', channel('turn'), {
        shapes: [rod('z', 30, 30, [0, 0, 15], 'dark'), box([34, 8, 12], [0, 0, 12], 'brass')],
      }),
      moving('stretch', 'z', channel('toolLength'), { shapes: [rod('z', 7, 1, [0, 0, -0.5], 'brass')] }),
      sliding('z', 'plate', {
        shapes: [-1, 1].flatMap((side) => [
          box([14, 56, 6], [side * 21, 0, 3], 'accent'),
          box([28, 14, 6], [0, side * 21, 3], 'accent'),
          rod(
            'z',
            6,
            gaugeLengthMm + plateLeadMm + 40,
            [side * 24, 22, (gaugeLengthMm + plateLeadMm + 40) / 2],
            'steel',
          ),
        ]),
      }),
    ],
  };
  const cutter: Shape[] = [
    funnel(26, 34, [0, 0, 19], 'brass'),
    rod('z', 34, 150, [0, 0, 111], 'dark'),
    box([46, 76, 26], [0, 18, 165], 'aluminium'),
    rod('z', 4, 12, [0, 0, -2], 'glass', { colour: '#49b8ff', whenActive: true }),
  ];
  const rotor = moving('turn', 'z', channel('a'), {
    shapes: [rod('z', 48, 14, [0, 0, 70], 'steel'), box([10, 16, 16], [0, -26, 70], 'accent')],
  });
  const sheet = box(
    [lengthMm, widthMm, thicknessMm],
    [middleX, frontMm + widthMm / 2, BED_HEIGHT_MM + thicknessMm / 2],
    'paint',
    { colour: '#d9b987' },
  );

  return {
    bed: look('table', { shapes: bed }, middleX, frontMm - MARGIN_MM.front, BED_HEIGHT_MM),
    sheet: look(
      'sheet',
      sliding('z', 'sheetDrop', { shapes: [sheet] }),
      leftMm + lengthMm,
      frontMm,
      sheetTopOf(settings),
    ),
    y: look('bridge', sliding('y', 'y', { shapes: bridge }), sides[1] ?? 0, BRIDGE_Y_MM, beamZ),
    x: look('carriage', onCarriage({ shapes: carriage }), centreX, BRIDGE_Y_MM - 48, beamZ + 185),
    z: look(
      'slide',
      onSlide({ shapes: [box([170, 14, 260], [centreX, BRIDGE_Y_MM - 66, 230], 'aluminium')] }),
      centreX,
      55,
      zero + 340,
    ),
    a: look('rotary axis', onSlide(sliding('z', 'cutterLift', { bodies: [rotor] })), 0, -26, zero + 70),
    spindle: look(
      'spindle',
      onSlide(sliding('z', 'spindleLift', { bodies: [spindle] })),
      spindleXMm,
      spindleYMm,
      zero + 200,
    ),
    cutter: look('cutting head', onSlide(sliding('z', 'cutterLift', { shapes: cutter })), 0, 0, zero + 150),
  };
}
