import { pin } from '../../core/pins';
import type { Vector } from '../../core/scene';
import { setting } from '../../core/settings';
import { definePart } from './part';
import { BIN_FLOOR_MM, BIN_SIZE_MM, binLook } from './looks/conveying';
import { parseWordList } from './word-list';
import { hasMarksInOrder, MARKS, PUCK_KINDS, type Puck } from './world/puck';

/** Pucks pile up in four columns. */
const COLUMN_OFFSET_MM = 22;

export const bin = definePart({
  type: 'takt-bin',
  title: 'bin',
  icon: 'archive',
  summary: 'Collects the pucks that fall into it, and judges them.',
  details: [
    `It is ${BIN_SIZE_MM} mm square around its place: mount it 40 mm along from the end of a belt. It never overflows.`,
    'A puck of the right material, with the listed marks in that order, counts as finished or rejected. Any other is spoiled.',
  ],
  initialName: 'bin',
  settings: {
    countsAs: setting.choice({
      label: 'Counts as',
      help: 'What a puck that belongs here is.',
      options: { finished: 'finished', rejected: 'rejected' },
      initial: 'finished',
    }),
    material: setting.choice({
      label: 'Material',
      help: 'What belongs here.',
      options: { any: 'any', aluminium: 'aluminium', plastic: 'plastic', red: 'red plastic', blue: 'blue plastic' },
      initial: 'any',
    }),
    marks: setting.text({ label: 'Marks', help: 'Some of `drilled`, `stamped` and `blown`, in order.' }),
  },
  check: ({ marks }) => void parseWordList('Marks', marks, MARKS),
  inputs: () => ({}),
  outputs: () => ({ count: pin.number('How many pucks have fallen in.') }),
  state: () => ({ count: 0 }),
  build({ settings: { part, countsAs, material, marks }, outputs, state, frame, world }) {
    const wanted = parseWordList('Marks', marks, MARKS);

    function complaint(puck: Puck): string | undefined {
      if (!['any', puck.kind, PUCK_KINDS[puck.kind].material].includes(material)) return `does not belong in ${part}`;
      return hasMarksInOrder(puck, wanted) ? undefined : `reached ${part} without being ${wanted.join(', ')}`;
    }

    function restAt(index: number): Vector {
      const column = frame.moved((index & 1 ? 1 : -1) * COLUMN_OFFSET_MM, (index & 2 ? 1 : -1) * COLUMN_OFFSET_MM);
      const heightMm =
        material === 'any' || material === 'aluminium' ? PUCK_KINDS.aluminium.heightMm : PUCK_KINDS.red.heightMm;
      return [column.xMm, column.yMm, BIN_FLOOR_MM + Math.floor(index / 4) * heightMm];
    }

    return {
      catches(puck): boolean {
        if (Math.max(Math.abs(frame.along(puck)), Math.abs(frame.across(puck))) > BIN_SIZE_MM / 2) return false;
        const cause = complaint(puck);
        world.retire(puck, cause === undefined ? countsAs : 'spoiled', cause);
        world.ledger.pile(puck, part, restAt);
        state.count++;
        return true;
      },
      sense(): void {
        outputs.count.value = state.count;
      },
      look: () => binLook(countsAs),
      active: () => false,
      statusText: () => `${state.count} pucks`,
    };
  },
});
