import { approach } from '../../../core/maths';
import { pin, type Pin } from '../../../core/pins';
import { setting } from '../../../core/settings';
import { listFaults } from '../../../core/twin';
import { definePart, mountPin, SLOW_FACTOR, type Mount } from '../part';
import { GATE_FAULTS, ROLES, SLIDING_FAULTS } from './roles';

type Outputs = Partial<Record<'home' | 'out', Pin<boolean>> & Record<'rod', Pin<Mount | undefined>>>;

export const cylinder = definePart({
  type: 'takt-cylinder',
  title: 'cylinder',
  icon: 'step-forward',
  summary: 'A pneumatic cylinder that serves as an ejector, a gate, a lift or a lock.',
  details: [
    'Its place is that of the puck that it acts on. An ejector pushes that puck along its own heading, by its stroke less 5 mm; hitting one off centre, or pushing it into another, is a crash. A gate holds it there, and cannot rise under a passing puck. A lift lowers the tool that is mounted on `rod`. A lock, mounted on a station of a carousel, enters only at an index and then holds it.',
    `Faults of an ejector or lift: ${listFaults(SLIDING_FAULTS)}. Of a gate: ${listFaults(GATE_FAULTS)}.`,
  ],
  initialName: 'cylinder',
  settings: {
    role: setting.choice({
      label: 'Serves as',
      help: 'What its rod does.',
      options: { ejector: 'ejector', gate: 'gate', lift: 'lift', lock: 'lock' },
      initial: 'ejector',
    }),
    strokeMm: setting.number({
      label: 'Stroke',
      help: 'How far it extends.',
      unit: 'mm',
      initial: 60,
      min: 10,
      max: 300,
      when: { role: ['ejector', 'lift'] },
    }),
    strokeS: setting.number({ label: 'Stroke time', help: 'Each way.', unit: 's', initial: 0.3, min: 0.02, max: 30 }),
    valve: setting.choice({
      label: 'Valve',
      help: 'What it does when `extend` is false.',
      options: { monostable: 'monostable: returns by itself', bistable: 'bistable: stays until retract' },
      initial: 'monostable',
    }),
    sensors: setting.choice({
      label: 'End sensors',
      help: 'The ends that it reports.',
      options: { both: 'home and out', out: 'out only', home: 'home only', none: 'none' },
      initial: 'both',
    }),
  },
  inputs: ({ part, valve }) => ({
    extend: pin.bool('Extends it.', { signal: `${part}.extend` }),
    retract: pin.bool(
      'Retracts a bistable one.',
      valve === 'bistable' ? { signal: `${part}.retract` } : { initial: false },
    ),
  }),
  outputs: ({ part, role, sensors }): Outputs => ({
    ...(role === 'lift' && { rod: mountPin('For the tool that it lowers.') }),
    ...(['both', 'home'].includes(sensors) && { home: pin.bool('It is retracted.', { signal: `${part}.home` }) }),
    ...(['both', 'out'].includes(sensors) && { out: pin.bool('It is extended.', { signal: `${part}.out` }) }),
  }),
  state: () => ({ share: 0, valveOut: false }),
  build({ settings, inputs: { extend, retract }, outputs: { rod, home, out }, state, frame, mount, world }) {
    const { part: name, strokeMm, strokeS } = settings;
    const role = ROLES[settings.role]({ name, strokeMm, state, frame, mount, world });
    const isBistable = settings.valve === 'bistable';
    if (rod) rod.value = { frame, lift: role.lift };
    return {
      kind: settings.role,
      faults: role.faults,
      look: role.look,
      hangsNear: role.hangsNear,
      move(stepS): void {
        if (!isBistable || extend.value !== retract.value) state.valveOut = extend.value;
        const isStuck = state.fault === 'dead' || (state.fault === 'noReturn' && !state.valveOut);
        const step = isStuck ? 0 : stepS / strokeS / (state.fault === 'slow' ? SLOW_FACTOR.cylinder : 1);
        state.share = role.moveTo(approach(state.share, state.valveOut ? 1 : 0, step));
      },
      sense(): void {
        if (home) home.value = state.share === 0;
        if (out) out.value = state.share === 1 && state.fault !== 'endSensorDead';
      },
      channels: () => [state.share * role.travelMm],
      active: () => state.valveOut,
      statusText: () => (state.share === 0 ? 'home' : state.share === 1 ? 'out' : 'between'),
    };
  },
});
