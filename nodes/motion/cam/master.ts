import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { clamp } from '../../core/maths';
import { pin } from '../../core/pins';
import { setting } from '../../core/settings';
import { Volatile } from '../../core/volatile';
import { atRest, Profile, type Motion } from '../axis/profile';

const MAX_SPEED = 1e6;

export interface Master extends Motion {
  /** What it runs at, or will when it is started. */
  speed: number;
  /** How often it has jumped back to 0. */
  resets: number;
}

interface Ramp {
  target: number;
  profile: Profile | undefined;
  timeS: number;
}

const ramps = new Volatile<Ramp>();

export const virtualMaster = defineBlock({
  type: 'takt-virtual-master',
  title: 'virtual master',
  icon: 'clock-o',
  summary: 'An axis that exists only as a number, for cams to follow in step.',
  details: [
    'It only runs forward. At speed 1 its position counts seconds. Each change of speed is a jerk-limited ramp.',
  ],
  settings: {
    rampS: setting.number({
      label: 'Ramp',
      help: 'How long each change of speed takes.',
      unit: 's',
      initial: 0.2,
      min: 0.001,
      max: 600,
    }),
  },
  runsOnBadInputs: true,
  inputs: () => ({
    run: pin.bool('It runs while this is on.'),
    speed: pin.number('Less than 0 counts as 0.', { initial: 1, unit: '/s' }),
    reset: pin.bool('Puts it at 0, if it stands.', { initial: false }),
  }),
  outputs: () => ({
    master: pin.record<Master>('master', 'To the cam-in nodes.'),
    position: pin.number('Where it is.'),
    running: pin.bool('It moves.'),
  }),
  state: (): Master => ({ ...atRest(), speed: 1, resets: 0 }),
  create({ settings: { rampS }, inputs, outputs, state: master, clock }) {
    const ramp = ramps.of(master, () => ({ target: 0, profile: undefined, timeS: 0 }));
    outputs.master.value = master;

    function aimAt(target: number): void {
      // Two slopes of constant jerk, each of half the time.
      const change = Math.max(Math.abs(target - master.velocity), Math.abs(master.acceleration) * rampS);
      // While it slows down, less than this would take it backwards.
      const leastJerk =
        master.acceleration < 0 && master.velocity > 0 ? master.acceleration ** 2 / (2 * master.velocity) : 0;
      const limits = { acceleration: Infinity, jerk: Math.max((4 * change) / rampS ** 2, leastJerk) };
      Object.assign(ramp, { target, profile: Profile.toVelocity(master, target, limits), timeS: 0 });
    }

    return {
      step(): void {
        master.speed = clamp(inputs.speed.value, 0, MAX_SPEED) || 0;
        // First, so that a reset and a start may come in one scan.
        if (inputs.reset.value && !ramp.profile && master.position !== 0) {
          master.position = 0;
          master.resets++;
        }
        const target = inputs.run.value ? master.speed : 0;
        if (target !== ramp.target) aimAt(target);
        ramp.timeS += toSeconds(clock.periodUs);
        ramp.profile?.sample(ramp.timeS, master);
        if (target === 0 && master.velocity === 0) ramp.profile = undefined;
        outputs.position.value = master.position;
        outputs.running.value = master.velocity !== 0;
      },
      status: (): BlockStatus => ({ text: master.position.toFixed(1), tone: outputs.running.value ? 'on' : 'off' }),
    };
  },
});
