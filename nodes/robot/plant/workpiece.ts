import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { roundTo } from '../../core/maths';
import { pin } from '../../core/pins';
import { nextRandom, seedFor } from '../../core/random';
import type { Body, Joint, Shape } from '../../core/scene';
import { setting } from '../../core/settings';
import { box, moving, rod } from '../../core/shapes';
import { twinModel } from '../../core/twin';
import {
  benchModel,
  cssColour,
  isBetweenFingers,
  partSetting,
  placeSettings,
  type Piece,
  type PieceState,
} from './bench';
import type { Colour } from '../vision/picture';

export const MARK = { colour: [214, 40, 40] as Colour, share: 0.6 };
const COLOURS = {
  blue: [60, 110, 200],
  amber: [235, 175, 50],
  grey: [120, 126, 134],
  white: [238, 238, 232],
  green: [50, 175, 90],
} as const;
const FALLING_MM_PER_S = 1500;
/** Let go from higher than this, it is dropped and not put down. */
const DROP_MM = 15;
const SLIPS_AFTER_MM = 60;
const PUT_BACK_S = 3;
const TARGET_MM = 0.6;

function shapesOf({ shape, widthMm, heightMm, colour }: Piece): Shape[] {
  const paint = { colour: cssColour(colour) };
  const markMm = widthMm * MARK.share;
  if (shape === 'cylinder') return [rod('z', widthMm, heightMm, [0, 0, 0], 'paint', paint)];
  const mark =
    shape === 'marked'
      ? [box([markMm, markMm, 1], [0, 0, heightMm / 2], 'paint', { colour: cssColour(MARK.colour) })]
      : [];
  return [box([widthMm, widthMm, heightMm], [0, 0, 0], 'paint', paint), ...mark];
}

export const workpiece = defineBlock({
  type: 'takt-workpiece',
  title: 'workpiece',
  icon: 'cube',
  summary: 'An object that a simulated robot can grip, or a flat target to put one on.',
  details: [
    'It is held while fingers within 25 mm of its middle close on it, and stays upright. One that slips or is let go from a height is put back in its place after three seconds. Pieces do not push each other.',
    'Its outputs are ground truth for pages and scenarios, which the control must not read.',
  ],
  settings: {
    part: partSetting('piece'),
    shape: setting.choice({
      label: 'Shape',
      help: 'A locator finds the red mark, and a green target.',
      options: { box: 'box', cylinder: 'cylinder', marked: 'box with a red mark', target: 'flat target' },
      initial: 'box',
    }),
    colour: setting.choice({
      label: 'Colour',
      help: 'Of its body.',
      options: { blue: 'blue', amber: 'amber', grey: 'grey', white: 'white', green: 'green' },
      initial: 'blue',
    }),
    widthMm: setting.number({
      label: 'Width',
      help: 'The gripper opens to 85.',
      unit: 'mm',
      initial: 50,
      min: 5,
      max: 300,
    }),
    heightMm: setting.number({
      label: 'Height',
      help: 'It is gripped at its middle.',
      unit: 'mm',
      initial: 60,
      min: 5,
      max: 300,
      when: { shape: ['box', 'cylinder', 'marked'] },
    }),
    xMm: { ...placeSettings.xMm, initial: 700 },
    yMm: placeSettings.yMm,
    scatterMm: setting.number({
      label: 'Scatter',
      help: 'It is put down up to this far off, and turned at random.',
      unit: 'mm',
      initial: 0,
      min: 0,
      max: 500,
    }),
  },
  simulated: true,
  label: ({ part }) => part,
  inputs: ({ part }) => ({
    putBack: pin.bool('A rising edge puts it in its place.', { signal: `${part}.putBack`, operates: true }),
    slipPercent: pin.number('The chance that it slips when it is lifted.', { unit: '%', initial: 0 }),
  }),
  outputs: ({ part }) => ({
    held: pin.bool('A gripper holds it.', { signal: `${part}.held` }),
    drops: pin.number('How often it has fallen.', { signal: `${part}.drops` }),
    x: pin.number('Its place.', { signal: `${part}.x`, fixed: true }),
    y: pin.number('Its place.', { signal: `${part}.y`, fixed: true }),
  }),
  state: (): PieceState & Record<'random' | 'drops' | 'slipsAtMm' | 'lostS', number> & { placedFor: string } => ({
    ...{ at: [0, 0, 0], headingDeg: 0, holder: '', offsetMm: 0, offsetDeg: 0, isFalling: false },
    ...{ random: 0, drops: 0, slipsAtMm: 0, lostS: 0, placedFor: '' },
  }),
  create(context) {
    const { settings, inputs, outputs, state, clock, cell, signals } = context;
    const { part: name, shape, widthMm, xMm, yMm, scatterMm } = settings;
    const piece: Piece = {
      shape,
      widthMm,
      heightMm: shape === 'target' ? TARGET_MM : settings.heightMm,
      colour: COLOURS[settings.colour],
      state,
    };
    const [bench, restMm, asksPutBack] = [cell.shared(benchModel), piece.heightMm / 2, risingEdge(context, 'putBack')];
    bench.pieces.push(piece);

    function putBack(): void {
      const off = (most: number): number => (scatterMm > 0 ? most * (2 * nextRandom(state) - 1) : 0);
      Object.assign(state, {
        at: [xMm + off(scatterMm), yMm + off(scatterMm), restMm],
        headingDeg: off(45),
        holder: '',
        isFalling: false,
      });
    }
    const place = [xMm, yMm, restMm, scatterMm, cell.seed].join();
    if (state.placedFor !== place) {
      Object.assign(state, { placedFor: place, random: seedFor(cell.seed, name) });
      putBack();
    }

    function letGo(): void {
      const isFalling = state.at[2] > restMm + DROP_MM;
      Object.assign(state, { holder: '', isFalling, lostS: 0, drops: state.drops + Number(isFalling) });
      if (!isFalling) state.at = [state.at[0], state.at[1], restMm];
    }

    function follow(): void {
      const hand = bench.hands.find((each) => each.gripper.isGripping && isBetweenFingers(piece, each));
      if (!hand) return state.holder === '' ? undefined : letGo();
      if (state.holder === '') {
        const slips = 100 * nextRandom(state) < inputs.slipPercent.value;
        Object.assign(state, {
          holder: hand.name,
          offsetMm: state.at[2] - hand.at[2],
          offsetDeg: state.headingDeg - hand.headingDeg,
          slipsAtMm: slips ? restMm + SLIPS_AFTER_MM : 0,
        });
      }
      state.at = [hand.at[0], hand.at[1], Math.max(restMm, hand.at[2] + state.offsetMm)];
      state.headingDeg = hand.headingDeg + state.offsetDeg;
      if (state.slipsAtMm > 0 && state.at[2] > state.slipsAtMm) letGo();
    }

    function fall(stepS: number): void {
      state.at = [state.at[0], state.at[1], Math.max(restMm, state.at[2] - FALLING_MM_PER_S * stepS)];
      state.lostS += stepS;
      if (state.lostS > PUT_BACK_S) putBack();
    }

    const slide = (axis: Joint['axis'], inner: Body): Body =>
      moving('slide', axis, 'xyz'.indexOf(axis), { bodies: [inner] });
    cell.shared(twinModel).addPart({
      name,
      active: () => state.holder !== '',
      channels: () => [state.at[0] - xMm, state.at[1] - yMm, state.at[2] - restMm, state.headingDeg],
      describe: () => ({
        kind: shape === 'target' ? 'target' : 'workpiece',
        body: {
          at: [xMm, yMm, restMm],
          ...slide('x', slide('y', slide('z', moving('turn', 'z', 3, { shapes: shapesOf(piece) })))),
        },
        labelAt: [xMm, yMm, piece.heightMm],
        signals,
      }),
    });

    return {
      step(): void {
        if (asksPutBack()) putBack();
        if (state.isFalling) fall(toSeconds(clock.periodUs));
        else follow();
        outputs.held.value = state.holder !== '';
        outputs.drops.value = state.drops;
        outputs.x.value = roundTo(state.at[0], 1);
        outputs.y.value = roundTo(state.at[1], 1);
      },
      status: (): BlockStatus => ({
        text: state.isFalling ? 'dropped' : outputs.held.value ? 'held' : 'on the table',
        tone: state.isFalling ? 'warning' : outputs.held.value ? 'on' : 'off',
      }),
    };
  },
});
