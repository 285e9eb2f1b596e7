import { defineBlock, type BlockStatus } from '../../../core/block';
import { box, lamp, rod } from '../../../core/shapes';
import type { Look } from '../../../core/scene';
import { FAULT_COMMAND, listFaults, twinModel, withFaults } from '../../../core/twin';
import { Volatile } from '../../../core/volatile';
import { driveBus } from '../../../links/powerlink/bus';
import { drivePins } from '../../common';
import { CYCLE_US, rackModel } from './rack';
import { DRIVE_FAULTS, freshServo, Lease, Servo } from './servo';
import { driveSettings } from './settings';
import { shaftPin } from './shaft';

const MOTOR_PITCH_MM = 110;
const leases = new Volatile<Lease>();

function bareMotor(node: number): Look {
  const xMm = node * MOTOR_PITCH_MM;
  const wheel = [rod('y', 56, 8, [0, 0, 0], 'steel'), box([8, 10, 26], [0, 0, 14], 'accent')];
  return {
    body: {
      at: [xMm, 0, 36],
      shapes: [box([70, 110, 70], [0, 0, 0], 'paint'), lamp([0, 30, 36])],
      bodies: [{ at: [0, -62, 0], joint: { motion: 'turn', axis: 'y', channel: 0 }, shapes: wheel }],
    },
    labelAt: [xMm, 0, 70],
  };
}

export const simulatedDrive = defineBlock({
  type: 'takt-drive',
  title: 'servo drive',
  icon: 'cog',
  summary: 'A simulated servo drive with its motor, for the axis of the same name.',
  details: [
    `It follows the set-points in the signals \`DRIVE.drive.*\` within its own limits, and reports to the cell's guards every ${CYCLE_US} µs. It does not know where it is until it is homed.`,
    'Under a guard it needs a permit that each scan renews. When that ends, it goes on for its stop delay, brakes, and stays stopped until its axis is reset.',
    `Faults: ${listFaults(DRIVE_FAULTS)}. The first four spoil its frames; \`swapped\` gives it another serial number, and \`retuned\` more acceleration.`,
  ],
  settings: driveSettings,
  label: ({ drive }) => `drive ${drive}`,
  simulated: true,
  commands: FAULT_COMMAND,
  inputs: ({ drive }) => drivePins(drive).commands,
  outputs: ({ drive }) => ({
    shaft: shaftPin('To the simulated machine that it moves, if there is one.'),
    ...drivePins(drive).feedback,
  }),
  state: freshServo,
  create({ id, settings, inputs, outputs, state, clock, cell, signals }) {
    const servo = new Servo(
      settings,
      state,
      leases.of(state, () => new Lease()),
    );
    const line = cell.shared(driveBus).connect(settings.drive, id, servo.report);
    const part = cell.shared(twinModel).addPart({
      name: settings.drive,
      faults: DRIVE_FAULTS,
      state,
      channels: () => [servo.truePosition],
      active: () => servo.isReady,
      describe: () => ({ kind: 'servo drive', ...bareMotor(settings.node), signals }),
    });
    cell.shared(rackModel).drives.push({ servo, line });
    servo.send(clock.nowUs);
    outputs.shaft.value = { servo, line, part };
    const { commands } = servo;

    return withFaults(part, {
      step(): void {
        commands.enable = inputs.enable.value;
        commands.home = inputs.home.value;
        commands.reset = inputs.reset.value;
        commands.setPosition = inputs.setPosition.value;
        commands.setVelocity = inputs.setVelocity.value;
        outputs.ready.value = servo.isReady;
        outputs.homed.value = state.isHomed;
        outputs.homing.value = state.homing === 'searching';
        outputs.position.value = servo.position;
        outputs.velocity.value = servo.sign * state.velocity || 0;
        outputs.fault.value = state.halt;
      },
      status(): BlockStatus {
        if (state.halt !== '') return { text: 'quick stop', tone: 'warning' };
        if (settings.needsGuard && line.guards === 0) return { text: 'waits for a guard', tone: 'warning' };
        return { text: servo.truePosition.toFixed(1), tone: servo.isReady ? 'on' : 'off' };
      },
    });
  },
});
