import { defineBlock, type BlockStatus } from '../../../core/block';
import { pin, signalled, wiredValue, type Pin } from '../../../core/pins';
import { mapValues } from '../../../core/records';
import { prefixSetting } from '../../../core/settings';
import { twinModel } from '../../../core/twin';
import { rackModel } from '../drive/rack';
import { requireOwnDrives, shaftPin, showAs, type Shaft } from '../drive/shaft';
import { BALLS, CATCH_RADIUS_MM } from './balls';
import { AXES, CHUTE, FEED_DEG, INLET_Z_MM, type AxisName } from './geometry';
import { AXIS_LOOKS, BALL_LOOKS, FRAME_LOOK, itemsOf } from './looks';
import { freshJuggler, Mechanics } from './mechanics';

const SHAFT_PINS: Record<AxisName, Pin<Shaft | undefined>> = mapValues(AXIS_LOOKS, ({ kind }) =>
  shaftPin(`The drive of that ${kind}, in ${kind === 'arm' ? 'degrees' : 'mm'}.`),
);

/** Where the guard fears it could really get to. An unknown reach is drawn as none. */
function reachOf({ servo, line }: Shaft): [low: number, high: number] {
  const ends = line
    .reach()
    .map((wire) => servo.truePosition + servo.sign * (wire / servo.settings.scale - servo.position));
  return ends.every(Number.isFinite)
    ? [Math.min(...ends), Math.max(...ends)]
    : [servo.truePosition, servo.truePosition];
}

export const juggler = defineBlock({
  type: 'takt-juggler',
  title: 'juggler',
  icon: 'futbol-o',
  summary: 'A simulated machine that juggles billiard balls with two arms on lifts, and a feeder between them.',
  details: [
    `Wire five servo drives to it. An arm points straight out at 0°, is over the feeder at ${FEED_DEG}°, and over the chute that takes balls back at ${CHUTE.angleDeg}°. The feeder is loaded at ${INLET_Z_MM} mm.`,
    `A ball leaves its cup when that brakes harder than gravity. It is caught if it comes down within ${CATCH_RADIUS_MM} mm of an empty cup. One that reaches the floor is a drop, and rolls back to the magazine.`,
    'Collisions come from its own geometry: the arms, the feeder, the mount of the rod and the end stops. One stops the drives that it involves.',
  ],
  settings: {
    prefix: prefixSetting('plant'),
  },
  simulated: true,
  inputs: ({ prefix }) => ({
    ...SHAFT_PINS,
    feed: pin.bool('Opens the magazine.', { signal: `${prefix}.feed`, operates: true }),
  }),
  outputs: ({ prefix }) =>
    signalled(prefix, {
      ballOnFloor: pin.bool('A dropped ball is rolling back.'),
      ballOnArm: pin.bool("A ball lies in an arm's cup."),
      catches: pin.number('Balls that an arm has caught.'),
      drops: pin.number('Balls that have reached the floor.'),
      ringPasses: pin.number('Balls that went up through the ring.'),
      collisions: pin.number('How often two bodies have met.'),
    }),
  state: freshJuggler,
  create({ settings: { prefix }, inputs, outputs, state, cell, signals }) {
    const shafts = mapValues(SHAFT_PINS, (_, axis) => wiredValue(inputs[axis], 'drives'));
    requireOwnDrives(Object.values(shafts));
    const mechanics = new Mechanics(
      state,
      mapValues(shafts, ({ servo }) => servo),
    );
    cell.shared(rackModel).mechanisms.push((stepS) => mechanics.advance(stepS));

    for (const axis of AXES) {
      const shaft = shafts[axis];
      shaft.part.active = () => shaft.line.reach().every(Number.isFinite);
      showAs(shaft, AXIS_LOOKS[axis], () => {
        const [low, high] = reachOf(shaft);
        return [...AXES.map((each) => shafts[each].servo.truePosition), low, high, Math.max(1, high - low)];
      });
    }
    const twin = cell.shared(twinModel);
    twin.addPart({ name: `${prefix}.frame`, describe: () => ({ ...FRAME_LOOK, signals }) });
    twin.addItems({
      looks: BALL_LOOKS,
      items: () => itemsOf(state.balls),
      incidents: () => (state.incidentLeftS > 0 ? [state.incident] : []),
      takeAway(id): boolean {
        const isThere = itemsOf(state.balls).some((item) => item.id === id && item.removable);
        const ball = isThere ? state.balls[id % BALLS] : undefined;
        if (ball) mechanics.balls.knockOff(ball, 'A ball was knocked away');
        return isThere;
      },
    });

    return {
      step(): void {
        if (inputs.feed.value) mechanics.balls.feed();
        outputs.ballOnFloor.value = mechanics.balls.isOneOnFloor;
        outputs.ballOnArm.value = mechanics.balls.isOneOnAnArm;
        outputs.catches.value = state.catches;
        outputs.drops.value = state.drops;
        outputs.ringPasses.value = state.ringPasses;
        outputs.collisions.value = state.collisions;
      },
      status: (): BlockStatus =>
        state.collisions > 0
          ? { text: `${state.collisions} collisions`, tone: 'warning' }
          : { text: `${state.catches} caught, ${state.drops} dropped`, tone: 'off' },
    };
  },
});
