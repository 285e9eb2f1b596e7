// The plot in docs/guard.md, drawn from the guard's own prediction and the juggler's own settings.
import path from 'node:path';
import { readGuardSetup } from '../cli/capture/setup';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { horizonMsOf, Reach } from '../nodes/motion/guard/reach';
import type { AxisRow } from '../nodes/motion/guard/settings';

const UNITS_PER_MM_OR_DEG = 10;
const PANEL = { width: 380, height: 270, left: 50, top: 30, plotWidth: 305, plotHeight: 195 };
const TICKS = [0, 0.2, 0.4, 0.6, 0.8, 1];
const COLOURS = ['#2f5f8f', '#c2620a'];
const PANELS = [
  { unit: '°', topSpeed: 5000, topDistance: 150, curves: { leftArm: 'arm' } },
  { unit: 'mm', topSpeed: 10_000, topDistance: 750, curves: { leftLift: 'lift', feeder: 'feeder' } },
];

const xOf = (share: number): number => Math.round(10 * (PANEL.left + share * PANEL.plotWidth)) / 10;
const yOf = (share: number): number => Math.round(10 * (PANEL.top + (1 - share) * PANEL.plotHeight)) / 10;
const text = (x: number, y: number, words: string | number, anchor: string, colour = '#333'): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${words}</text>`;

export function safeDistancePlot(): string {
  const { guard } = readGuardSetup(path.join(PACKAGE_ROOT, 'flows/juggler.json'), {});
  function distanceOf(drive: string, speed: number): number {
    const reach = new Reach(guard.axes.find((axis) => axis.drive === drive) as AxisRow);
    Object.assign(reach, { position: 0, speed: speed * UNITS_PER_MM_OR_DEG, horizonS: horizonMsOf(guard, 0) / 1000 });
    reach.predict();
    return reach.high / UNITS_PER_MM_OR_DEG;
  }
  const panels = PANELS.flatMap(({ unit, topSpeed, topDistance, curves }, index) => [
    `<g transform="translate(${index * PANEL.width})">`,
    text(xOf(0), 18, `Safe distance (${unit})`, 'start'),
    text(xOf(0.5), PANEL.height - 8, `Speed (${unit}/s)`, 'middle'),
    ...TICKS.flatMap((share) => [
      `<path d="M${xOf(0)} ${yOf(share)}H${xOf(1)}" stroke="#ddd"/>`,
      text(xOf(0) - 6, yOf(share) + 4, Math.round(share * topDistance), 'end'),
      text(xOf(share), yOf(0) + 16, Math.round(share * topSpeed), 'middle'),
    ]),
    ...Object.entries(curves).flatMap(([drive, name], number) => {
      const shares = Array.from({ length: 21 }, (_, step) => step / 20);
      const points = shares.map((share) => `${xOf(share)},${yOf(distanceOf(drive, share * topSpeed) / topDistance)}`);
      const [atRest, atTop] = [0, topSpeed].map((speed) => distanceOf(drive, speed).toFixed(1));
      return [
        `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[number] ?? ''}" stroke-width="2"/>`,
        text(
          xOf(0.03),
          yOf(0.92) + 16 * number,
          `${name}: ${atRest} at rest, ${atTop} at full speed`,
          'start',
          COLOURS[number],
        ),
      ];
    }),
    '</g>',
  ]);
  const size = `width="${PANELS.length * PANEL.width}" height="${PANEL.height}"`;
  const head = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">`;
  return [head, `<rect ${size} fill="#fff"/>`, ...panels, '</svg>\n'].join('\n');
}
