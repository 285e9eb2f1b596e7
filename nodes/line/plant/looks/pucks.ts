import { mapValues } from '../../../core/records';
import type { SceneItem, Shape, Vector } from '../../../core/scene';
import { box, rod } from '../../../core/shapes';
import { rounded } from '../../../core/vectors';
import type { Departed } from '../world/ledger';
import type { Point } from '../world/place';
import { describePuck, PUCK_DIAMETER_MM, PUCK_KINDS, type Puck, type PuckKind } from '../world/puck';
import { DECK_MM } from './deck';

/** So many pucks are seen above the lowest in a magazine. */
export const STACK_SHOWN = 6;

export interface Stack {
  at: Point;
  kinds: readonly PuckKind[];
}

export const PUCK_LOOKS: Record<string, readonly Shape[]> = {
  ...mapValues(PUCK_KINDS, ({ material, heightMm, colour }) => {
    const finish = material === 'aluminium' ? 'aluminium' : 'paint';
    return [
      rod('z', PUCK_DIAMETER_MM, heightMm - 3, [0, 0, heightMm / 2], finish, { colour }),
      rod('z', PUCK_DIAMETER_MM - 3, heightMm, [0, 0, heightMm / 2], finish, { colour }),
    ];
  }),
  drilled: [rod('z', 10, 0.8, [0, 0, 0], 'rubber')],
  stamped: [-11, 11].map((xMm) => box([4, 16, 0.8], [xMm, 0, 0], 'accent')),
  blown: [-12, 12].map((yMm) => rod('z', 6, 0.8, [0, yMm, 0], 'paint', { colour: '#22a7f0' })),
};

function item(puck: Pick<Puck, 'id' | 'kind' | 'marks'>, at: Vector, removable: boolean): SceneItem {
  const marks = [...new Set(puck.marks)].map((mark) => [mark, PUCK_KINDS[puck.kind].heightMm] as const);
  return {
    id: puck.id,
    looks: [[puck.kind, 0], ...marks],
    at: rounded(at, 1),
    description: describePuck(puck),
    removable,
  };
}

function fallingItem({ puck, rest: [xMm, yMm, zMm], fallen }: Departed): SceneItem {
  const between = (fromMm: number, toMm: number, share: number): number => fromMm + (toMm - fromMm) * share;
  const height = between(DECK_MM + puck.riseMm, zMm, fallen ** 2);
  return item(puck, [between(puck.xMm, xMm, fallen), between(puck.yMm, yMm, fallen), height], false);
}

/** Waiting pucks have no number yet, so they take negative ones. */
function stackItems({ at, kinds }: Stack, stackIndex: number): SceneItem[] {
  let zMm: number = DECK_MM + PUCK_KINDS.aluminium.heightMm;
  return kinds.slice(0, STACK_SHOWN).map((kind, index) => {
    const waiting = item({ id: -1 - stackIndex * STACK_SHOWN - index, kind, marks: [] }, [at.xMm, at.yMm, zMm], false);
    zMm += PUCK_KINDS[kind].heightMm;
    return waiting;
  });
}

export function puckItems(
  pucks: readonly Puck[],
  departed: readonly Departed[],
  stacks: readonly Stack[],
): SceneItem[] {
  return [
    ...pucks.map((puck) => item(puck, [puck.xMm, puck.yMm, DECK_MM + puck.riseMm], true)),
    ...departed.map(fallingItem),
    ...stacks.flatMap(stackItems),
  ];
}
