import { InputError } from '../../core/errors';
import { pin } from '../../core/pins';
import { nextRandom, seedFor } from '../../core/random';
import { setting } from '../../core/settings';
import { definePart, mountPin } from './part';
import { magazineLook } from './looks/conveying';
import { STACK_SHOWN } from './looks/pucks';
import { parseWordList } from './word-list';
import { distanceSquared } from './world/place';
import { PUCK_KINDS, type PuckKind } from './world/puck';
import { MAX_PUCKS } from './world/world';

/** Its floor reaches this far, to the edge of a belt whose middle is 55 mm away. */
const FLOOR_RADIUS_MM = 30;
const KINDS = Object.keys(PUCK_KINDS) as PuckKind[];

function parseMix(mix: string): PuckKind[] {
  const kinds = parseWordList('Pucks', mix, KINDS);
  if (kinds.length === 0) throw new InputError(`Pucks: there are none; list some of ${KINDS.join(', ')}.`);
  return kinds;
}

export const magazine = definePart({
  type: 'takt-magazine',
  title: 'magazine',
  icon: 'database',
  summary: 'A stack of pucks, from which an ejector pushes the lowest.',
  details: [
    'Put it 55 mm from the middle of a belt, turned towards it, and mount an ejector on `outlet`. The next puck drops when the ejector is back.',
    "Pucks are 40 mm across. Plastic ones (`red`, `blue`, `black`) are 20 mm high, and `aluminium` ones 25 mm. In random order, each round through the list is shuffled anew from the cell's seed.",
  ],
  initialName: 'magazine',
  settings: {
    mix: setting.text({ label: 'Pucks', help: 'Lowest first.', initial: 'aluminium, red, aluminium, blue' }),
    order: setting.choice({
      label: 'Order',
      help: 'In which they come.',
      options: { random: 'random, from the seed', listed: 'as listed' },
      initial: 'random',
    }),
    refill: setting.flag({ label: 'Refill', help: 'Go through the list again and again.', initial: true }),
  },
  check: ({ mix }) => void parseMix(mix),
  inputs: () => ({}),
  outputs: () => ({ outlet: mountPin('Its lowest puck.'), empty: pin.bool('It has run out.') }),
  state: () => ({ stack: [] as PuckKind[], random: 0, filledFor: '' }),
  build({ settings: { part, mix, order, refill }, outputs, state, frame, world, cell }) {
    outputs.outlet.value = { frame };
    const kinds = parseMix(mix);

    function addRound(): void {
      const left = [...kinds];
      while (left.length > 0) {
        state.stack.push(...left.splice(order === 'random' ? Math.floor(nextRandom(state) * left.length) : 0, 1));
      }
    }

    const recipe = JSON.stringify([kinds, order, refill, cell.seed]);
    if (state.filledFor !== recipe) {
      Object.assign(state, { stack: [], random: seedFor(cell.seed, part), filledFor: recipe });
      addRound();
    }

    world.stacks.push({ at: frame, kinds: state.stack });

    function hasLowest(): boolean {
      for (const puck of world.pucks) if (puck.carrier === part) return true;
      return false;
    }

    return {
      bears: (puck) => !puck.fed && distanceSquared(puck, frame) < FLOOR_RADIUS_MM ** 2,
      move(): void {
        while (refill && state.stack.length <= STACK_SHOWN) addRound();
        if (hasLowest() || !world.hasRoomAt(frame) || world.pucks.length >= MAX_PUCKS) return;
        const kind = state.stack.shift();
        if (kind) world.add(kind, frame, part);
      },
      sense(): void {
        outputs.empty.value = state.stack.length === 0 && !hasLowest();
      },
      look: magazineLook,
      active: () => false,
      statusText: () => (refill ? 'refills' : `${state.stack.length + Number(hasLowest())} left`),
    };
  },
});
