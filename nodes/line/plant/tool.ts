import { InputError } from '../../core/errors';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { definePart, driveShare } from './part';
import { blowerLook, drillLook, stampLook } from './looks/tools';
import { CATCH_MM } from './world/puck';

const TOOLS = {
  drill: { mark: 'drilled', faults: ['dead'], look: drillLook },
  stamp: { mark: 'stamped', faults: ['dead', 'slow'], look: stampLook },
  blower: { mark: 'blown', faults: ['dead'], look: blowerLook },
} as const;

const MAX_MARKS = 20;
/** As shown: a true speed would only flicker. */
const SPIN_DEG_PER_S = 900;

export const tool = definePart({
  type: 'takt-tool',
  title: 'tool',
  icon: 'wrench',
  summary: 'A drill, stamp or blower that marks the puck under it.',
  details: [
    'A drill or stamp is mounted on the `rod` of a lift, and works while that is fully down. A drill or blower works only while `run` is true. The puck gets its mark once the tool has worked on it for the process time, pauses not counted.',
    'Faults: 1 `dead`; for a stamp also 2 `slow`.',
  ],
  initialName: 'tool',
  settings: {
    kind: setting.choice({
      label: 'Tool',
      help: 'It leaves the mark `drilled`, `stamped` or `blown`.',
      options: { drill: 'drill', stamp: 'stamp', blower: 'blower' },
      initial: 'blower',
    }),
    processS: setting.number({
      label: 'Process time',
      help: 'Until the mark is made.',
      unit: 's',
      initial: 0.5,
      min: 0.01,
      max: 600,
    }),
  },
  inputs: ({ part, kind }) => ({
    run: pin.bool('Switches it on.', kind === 'stamp' ? { initial: true } : { signal: `${part}.run` }),
  }),
  outputs: () => ({}),
  state: () => ({ spinDeg: 0 }),
  build({ settings: { kind, processS }, inputs: { run }, state, frame, mount: { lift }, world }) {
    if (!lift && kind !== 'blower') {
      throw new InputError(
        `A ${kind} needs a lift. Wire the rod of a cylinder that serves as one to this node.`,
        'no lift',
      );
    }
    const { mark, faults, look } = TOOLS[kind];
    const isPowered = (): boolean => run.value && state.fault !== 'dead';
    const isWorking = (): boolean => isPowered() && (lift?.isDown() ?? true);
    return {
      kind,
      faults,
      look,
      move(stepS): void {
        if (kind === 'drill' && isPowered()) state.spinDeg += SPIN_DEG_PER_S * stepS;
        const puck = isWorking() ? world.puckNear(frame, CATCH_MM) : undefined;
        if (!puck || puck.marks.at(-1) === mark || puck.marks.length >= MAX_MARKS) return;
        puck.workS = (puck.workMark === mark ? puck.workS : 0) + stepS * driveShare(state.fault);
        puck.workMark = mark;
        if (puck.workS >= processS) puck.marks.push(mark);
      },
      channels: () => [lift?.raisedMm() ?? 0, state.spinDeg],
      active: kind === 'stamp' ? isWorking : isPowered,
      statusText: () => (isWorking() ? 'working' : 'idle'),
    };
  },
});
