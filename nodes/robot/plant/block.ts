import { endpointName } from '../../core/addresses';
import { defineBlock, type BlockStatus } from '../../core/block';
import { toUs } from '../../core/clock';
import type { LinkKind } from '../../core/link';
import { mapRows, onceOnly } from '../../core/lists';
import { RAD_PER_DEG } from '../../core/maths';
import { pin, type Pin, type Pins } from '../../core/pins';
import type { Vector } from '../../core/scene';
import { setting, type SettingsOf } from '../../core/settings';
import { FAULT_COMMAND, listFaults, twinModel, withFaults } from '../../core/twin';
import type { Slot } from '../../core/values';
import { blend } from '../../core/vectors';
import { Volatile } from '../../core/volatile';
import { slotAt } from '../../links/common/mapping';
import { listenSetting, signalColumn } from '../../links/common/settings';
import { INPUT_POINTS, OUTPUT_POINTS, pointSetting } from '../digital-io';
import { portOffsetSetting } from '../device';
import { pointIn } from '../kinematics/frames';
import { MODELS, modelSetting } from '../kinematics/models';
import { nameOf, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import { GRIPPER } from '../protocol/robotiq';
import { CYCLE_S, HOME } from '../sim/arm';
import { firmwareOf, firmwareSettings } from '../sim/session';
import { freshSimulator, ROBOT_FAULTS, Simulator } from '../sim/simulator';
import { benchModel, flangePin, partSetting, placeSettings, type Hand } from './bench';
import { chain, GRIP_POINT_MM, robotLook } from './looks';

const HAND_M_PER_S = 0.12;
/** The fingers reach this far beyond their middle. */
const FINGER_TIP_MM = 18;
const HELD_NEWTONS = 2.5;
const PUSHES = ['x', 'y', 'z'].flatMap((axis) => [`push.${axis}.minus`, `push.${axis}.plus`]);

export const simulatorLink: LinkKind<{ host: string; portOffset: number; version: string }, Simulator> = {
  name: 'robot simulator',
};

const simulators = new Volatile<Simulator>();

const settings = {
  part: partSetting('ur'),
  model: modelSetting,
  host: listenSetting,
  portOffset: portOffsetSetting,
  ...firmwareSettings,
  ...placeSettings,
  points: setting.table({
    label: 'Terminals',
    help: 'What is connected to its digital inputs and outputs.',
    maxRows: INPUT_POINTS.length + OUTPUT_POINTS.length,
    columns: { point: pointSetting([...INPUT_POINTS, ...OUTPUT_POINTS], 'DI 0'), signal: signalColumn },
    initial: [],
  }),
};

function terminalPins({ points }: SettingsOf<typeof settings>, among: readonly string[]): Pins {
  return Object.fromEntries(
    points
      .filter(({ point }) => among.includes(point))
      .map(({ point, signal }) => [point, pin.bool('A terminal.', { signal, fixed: true })]),
  );
}

function terminals(slots: Readonly<Record<string, Slot>>, among: readonly string[]): { bit: number; slot: Slot }[] {
  return among.flatMap((point, bit) => (point in slots ? [{ bit, slot: slotAt(slots, point) }] : []));
}

export const simulatedRobot = defineBlock({
  type: 'takt-ur-sim',
  title: 'simulated robot',
  icon: 'industry',
  summary: "A Universal Robots arm with a Robotiq gripper, on the real ports and in the cell's time.",
  details: [
    'It serves RTDE, the Dashboard server, the primary and secondary interface and the gripper, and runs the URScript that it is sent. Robot nodes of the same cell reach it in memory, and so do those of any cell under `taktline check`. Like a real one it has no login.',
    `Faults: ${listFaults(ROBOT_FAULTS)}. After an emergency stop its brakes must be released again. Pressing the gripper into the table is a protective stop.`,
    'In freedrive, the signals `PART.push.x.plus`, `.x.minus` and so on to `z` push its tool, as a hand would.',
  ],
  settings,
  simulated: true,
  serves: ({ portOffset }) => endpointName('robot', portOffset),
  commands: FAULT_COMMAND,
  label: ({ model }) => `simulated ${model}`,
  check({ points }): void {
    const once = onceOnly();
    mapRows('Terminals', points, ({ point }) => once(point));
  },
  inputs: (chosen): Record<string, Pin> => ({
    ...Object.fromEntries(
      PUSHES.map((name) => [
        name,
        pin.bool('A push.', { signal: `${chosen.part}.${name}`, fixed: true, operates: true }),
      ]),
    ),
    ...terminalPins(chosen, INPUT_POINTS),
  }),
  outputs: (chosen) => ({
    flange: flangePin('For a camera that is mounted on it.'),
    moving: pin.bool('The arm really moves.', { signal: `${chosen.part}.moving` }),
    ...terminalPins(chosen, OUTPUT_POINTS),
  }),
  state: () => ({ ...freshSimulator(), spareUs: 0 }),
  create({ id, settings: chosen, inputs, outputs, state, clock, cell, signals }) {
    const { part: name, host, portOffset, version } = chosen;
    const simulator = simulators.of(
      state,
      () => new Simulator(chosen.model, state),
      ({ controller }) => controller.modelName === chosen.model,
    );
    simulator.firmware = firmwareOf(chosen);
    const { controller, gripper } = simulator;
    const { arm, registers } = controller;
    const link = cell.link(simulatorLink, id, { host, portOffset, version }, simulator);
    const [model, baseMm]: [(typeof MODELS)['UR10e'], Vector] = [MODELS[chosen.model], [chosen.xMm, chosen.yMm, 0]];
    const [sensors, actuators] = [terminals(inputs, INPUT_POINTS), terminals(outputs, OUTPUT_POINTS)];
    const push = (index: number): number =>
      HAND_M_PER_S *
      (Number(inputs[PUSHES[2 * index + 1] ?? '']?.value) - Number(inputs[PUSHES[2 * index] ?? '']?.value));

    const hand: Hand = { name, at: baseMm, headingDeg: 0, gripper };
    function placeHand(): void {
      const { flange } = arm;
      hand.at = blend(1, baseMm, 1000, pointIn(flange, [0, 0, GRIP_POINT_MM / 1000]));
      hand.headingDeg = Math.atan2(flange.x[1], flange.x[0]) / RAD_PER_DEG;
    }
    placeHand();
    cell.shared(benchModel).hands.push(hand);

    const channels = (): number[] => [
      ...arm.joints.map((angle, joint) => (angle - (HOME[joint] ?? 0)) / RAD_PER_DEG),
      GRIPPER.strokeMm - gripper.widthMm,
    ];
    outputs.flange.value = { frame: () => arm.flange, baseMm, carry: (body) => chain(model, baseMm, body), channels };
    const part = cell.shared(twinModel).addPart({
      name,
      faults: ROBOT_FAULTS,
      state,
      channels,
      active: () => controller.runtime === RUNTIME.PLAYING,
      describe: () => ({
        kind: chosen.model,
        body: robotLook(model, baseMm),
        labelAt: [chosen.xMm, chosen.yMm, 1000 * model.d1],
        signals: signals.filter((each) => !each.includes('.push.')),
      }),
    });

    return withFaults(part, {
      step(): void {
        const [before, heightMm] = [arm.joints, hand.at[2]];
        registers.digitalIn = sensors.reduce((bits, { bit, slot }) => bits | (Number(slot.value) << bit), 0);
        if (controller.isFreedrive)
          controller.hand = [push(0), push(1), hand.at[2] < 2 * FINGER_TIP_MM ? Math.max(0, push(2)) : push(2)];
        for (state.spareUs += clock.periodUs; state.spareUs >= toUs(CYCLE_S); state.spareUs -= toUs(CYCLE_S))
          simulator.cycle();
        if (arm.joints !== before) placeHand();
        if (hand.at[2] < Math.min(FINGER_TIP_MM, heightMm - 1e-3)) controller.collide();
        controller.loads.heldNewtons = gripper.isGripping ? HELD_NEWTONS : 0;
        outputs.moving.value = arm.isMoving;
        for (const { bit, slot } of actuators) slot.value = ((registers.digitalOut >> bit) & 1) === 1;
      },
      status(): BlockStatus {
        const status = link.status();
        if (status.tone === 'fault' || controller.canMove) return status;
        return {
          text:
            controller.safety === SAFETY.NORMAL
              ? nameOf(ROBOT_MODE, controller.robotMode)
              : nameOf(SAFETY, controller.safety),
          tone: 'warning',
        };
      },
    });
  },
});
