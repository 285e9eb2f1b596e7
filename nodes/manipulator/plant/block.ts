import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { InputError, unknownName } from '../../core/errors';
import { wordsOf } from '../../core/lists';
import { pin, signalled, type Pin } from '../../core/pins';
import { own } from '../../core/records';
import type { Look } from '../../core/scene';
import { prefixSetting, setting } from '../../core/settings';
import { listFaults, NO_FAULT, parseFault, twinModel, type TwinPart } from '../../core/twin';
import { parseText } from '../../core/values';
import { BALL_LOOK, CHANNEL_SCALE, MOTOR_LOOKS, SENSOR_LOOK, TRACK_LOOK } from './looks';
import { freshMechanics, Mechanics, MOTORS, SENSED_FAULTS, SENSED_MOTORS, UNSENSED_FAULTS } from './mechanics';

const SENSOR_FAULTS = ['dead', 'stuckOn'];
const SENSORS = MOTORS.slice(0, SENSED_MOTORS).flatMap(({ name }, motor) =>
  ([0, 1] as const).map((end) => ({ pin: `${name}.at${end}`, motor, end })),
);

export const simulatedArm = defineBlock({
  type: 'takt-arm',
  title: 'manipulator',
  icon: 'hand-rock-o',
  summary: 'A simulated pneumatic arm that takes balls from the bottom of a track and drops them in at the top.',
  details: [
    'Its valves are monostable: A swings, B lifts, C reaches, D turns the wrist, E grips, and F1 and F2 open the upper and the lower ball gate. A ball is picked up in pose 10 and released in pose 7.',
    'Collisions come from its own geometry, and are counted once per stroke. The arm passes on through what it hits. A ball that is let go elsewhere is put back after three seconds.',
    `Faults of A to D: ${listFaults(SENSED_FAULTS)}. Of E, F1 and F2: ${listFaults(UNSENSED_FAULTS)}. Of the ball sensor: ${listFaults(SENSOR_FAULTS)}.`,
  ],
  settings: {
    part: setting.name({
      label: 'Part',
      help: 'Its parts are `PART.A` to `PART.F2`, and `PART.ball`.',
      initial: 'arm',
    }),
    prefix: prefixSetting('plant'),
  },
  simulated: true,
  commands: { fault: 'A motor or `ball`, and its fault by name or number, such as `A stalled`. `none` clears it.' },
  inputs: ({ prefix }): Record<string, Pin<boolean>> =>
    Object.fromEntries(
      MOTORS.map(({ name, job }) => [
        name,
        pin.bool(`The valve of the ${job}.`, { signal: `${prefix}.${name}.valve` }),
      ]),
    ),
  outputs: ({ prefix }) => ({
    ...(Object.fromEntries(
      SENSORS.map(({ pin: name }) => [name, pin.bool('An end sensor.', { signal: `${prefix}.${name}`, fixed: true })]),
    ) as object),
    ball: pin.bool('A ball waits to be picked up.', { signal: `${prefix}.ball`, fixed: true }),
    ...signalled(prefix, {
      collisions: pin.number('Strokes that hit something.'),
      ballsDelivered: pin.number('Balls dropped in at the top.'),
      ballsDropped: pin.number('Balls let go beside the track.'),
    }),
  }),
  state: () => ({ ...freshMechanics(), sensor: { fault: NO_FAULT } }),
  create({ settings: { part, prefix }, inputs, outputs, state, clock, cell, signals }) {
    const mechanics = new Mechanics(state, Object.values(inputs));
    const sensors = SENSORS.map((sensor) => ({
      ...sensor,
      slot: own(outputs as Record<string, { value: unknown }>, sensor.pin),
    }));

    const twin = cell.shared(twinModel);
    const channels = (): number[] => state.strokes.map((stroke) => stroke * CHANNEL_SCALE);
    const addPart = (name: string, kind: string, look: Look, more?: Partial<TwinPart>): TwinPart =>
      twin.addPart({
        ...more,
        name: `${part}.${name}`,
        channels,
        describe: () => ({
          kind,
          ...look,
          signals: signals.filter((each) => `${each}.`.startsWith(`${prefix}.${name}.`)),
        }),
      });
    const parts = [
      ...MOTORS.flatMap(({ name, job, faults }, index) => {
        const [motor, look] = [state.motors[index], MOTOR_LOOKS[index]];
        return motor && look ? addPart(name, job, look, { faults, state: motor, active: () => motor.valve }) : [];
      }),
      addPart('ball', 'ball sensor', SENSOR_LOOK, {
        faults: SENSOR_FAULTS,
        state: state.sensor,
        active: () => outputs.ball.value,
      }),
      addPart('track', 'ball track', TRACK_LOOK),
    ];
    twin.addItems({
      looks: { ball: BALL_LOOK },
      items: () => mechanics.balls.items(),
      incidents: () => state.incidents,
    });

    return {
      step(): void {
        mechanics.advance(toSeconds(clock.periodUs));
        for (const { slot, motor, end } of sensors) if (slot) slot.value = mechanics.isSensed(motor, end);
        const { fault } = state.sensor;
        outputs.ball.value = fault === NO_FAULT ? mechanics.balls.isOneAtNest : fault === 'stuckOn';
        outputs.collisions.value = state.collisions;
        outputs.ballsDelivered.value = state.delivered;
        outputs.ballsDropped.value = state.dropped;
      },
      command(_topic, payload): void {
        const [name = '', fault, ...more] = wordsOf(parseText(payload));
        if (fault === undefined || more.length > 0)
          throw new InputError('Give a motor and its fault, such as "A stalled".');
        const found = parts.find((each) => [name, `${part}.${name}`].includes(each.name));
        if (!found)
          throw unknownName(
            'part',
            `${part}.${name}`,
            parts.map((each) => each.name),
          );
        found.state.fault = parseFault(found, fault);
      },
      status(): BlockStatus {
        const faulty = parts.find((each) => each.state.fault !== NO_FAULT);
        if (faulty) return { text: `fault: ${faulty.name} ${faulty.state.fault}`, tone: 'fault' };
        const text = `${state.delivered} delivered, ${state.collisions} collisions`;
        return { text, tone: state.collisions > 0 ? 'warning' : 'off' };
      },
    };
  },
});
