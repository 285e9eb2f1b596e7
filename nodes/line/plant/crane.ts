import { approach } from '../../core/maths';
import { pin, signalled } from '../../core/pins';
import { setting } from '../../core/settings';
import { listFaults } from '../../core/twin';
import { definePart, mountPin } from './part';
import { CRANE_LIFT_MM, craneLook, JAW_TRAVEL_MM } from './looks/handling';
import { distanceSquared } from './world/place';
import { CATCH_MM, PUCK_DIAMETER_MM, PUCK_KINDS, type Puck } from './world/puck';

const TURNED_DEG = 180;
const SHORT_TURN_DEG = 150;
const GRIP_S = 0.1;
const FAULTS = ['dead', 'shortTurn'];
/** Lowered beyond this share, its grippers and their pucks are among the pucks on the deck. */
const CONTACT_SHARE = 1 - PUCK_KINDS.aluminium.heightMm / CRANE_LIFT_MM;
const REACH = { unit: 'mm', min: 60, max: 1000 };
const TIME = { unit: 's', min: 0.02, max: 30 };

export const crane = definePart({
  type: 'takt-crane',
  title: 'crane',
  icon: 'exchange',
  summary: 'A two-sided swivel arm that loads one puck while it unloads another.',
  details: [
    'Its place is where the first gripper picks up; the column stands one reach ahead. Half a turn takes that puck to `target`. The second gripper, on the other side, takes a puck from `source` to `discharge` in the same movement. Both close together.',
    'A gripper that opens in mid-air drops its puck. Turning while it is down, or lowering a closed gripper onto a puck, is a crash.',
    `Faults: ${listFaults(FAULTS)} (it stops at ${SHORT_TURN_DEG}°).`,
  ],
  initialName: 'crane',
  settings: {
    reachMm: setting.number({ label: 'Reach', help: 'From the column to the first gripper.', initial: 220, ...REACH }),
    backReachMm: setting.number({ label: 'Back reach', help: 'To the second gripper.', initial: 136, ...REACH }),
    lowerS: setting.number({ label: 'Lowering time', help: 'Each way.', initial: 0.3, ...TIME }),
    turnS: setting.number({ label: 'Turning time', help: 'Each way.', initial: 0.8, ...TIME }),
  },
  inputs: ({ part }) =>
    signalled(part, {
      lower: pin.bool('Lowers the arm.'),
      turn: pin.bool('Turns it by 180°; it returns when this is false.'),
      grip: pin.bool(`Closes both grippers, within ${GRIP_S} s.`),
    }),
  outputs: ({ part }) => ({
    target: mountPin('Where the first gripper sets down.'),
    source: mountPin('Where the second gripper picks up.'),
    discharge: mountPin('Where the second gripper sets down.'),
    ...signalled(part, {
      up: pin.bool('The arm is up.'),
      down: pin.bool('The arm is down.'),
      home: pin.bool('The arm is not turned.'),
      turned: pin.bool('The arm is fully turned.'),
    }),
  }),
  state: () => ({ lowered: 0, angleDeg: 0, closing: 0, closed: false, jammed: false }),
  build({ settings: { part, reachMm, backReachMm, lowerS, turnS }, inputs, outputs, state, frame, world }) {
    const column = frame.moved(reachMm);
    outputs.target.value = { frame: column.moved(reachMm) };
    outputs.source.value = { frame: column.moved(backReachMm) };
    outputs.discharge.value = { frame: column.moved(-backReachMm) };
    const grippers = [-reachMm, backReachMm].map((radiusMm, slot) => ({ slot, radiusMm, xMm: 0, yMm: 0 }));
    const heldIn = (slot: number): Puck | undefined =>
      world.pucks.find((puck) => puck.carrier === part && puck.slot === slot);

    function carry(): void {
      for (const gripper of grippers) column.swing(gripper, gripper.radiusMm, state.angleDeg);
      for (const puck of world.pucks) {
        const gripper = puck.carrier === part ? grippers[puck.slot] : undefined;
        if (!gripper) continue;
        puck.xMm = gripper.xMm;
        puck.yMm = gripper.yMm;
        puck.riseMm = (1 - state.lowered) * CRANE_LIFT_MM;
      }
    }

    function turnTo(angleDeg: number): void {
      const jams = state.lowered > CONTACT_SHARE;
      if (jams && !state.jammed) world.crash(`${part} turned while it was down`, heldIn(0) ?? heldIn(1));
      state.jammed = jams;
      if (!jams) state.angleDeg = angleDeg;
    }

    function crushWhatIsInTheWay(): void {
      for (const gripper of grippers) {
        const struck = world.puckNear(gripper, PUCK_DIAMETER_MM - 0.01, heldIn(gripper.slot));
        if (struck) world.crash(`${part} came down on a puck with its gripper closed`, struck);
      }
    }

    function close(): void {
      for (const gripper of state.lowered === 1 ? grippers : []) {
        const puck = world.puckNear(gripper, CATCH_MM);
        if (!puck) continue;
        world.ledger.countFed(puck);
        Object.assign(puck, { carrier: part, slot: gripper.slot });
      }
    }

    function open(): void {
      for (const puck of world.pucks.filter(({ carrier }) => carrier === part)) {
        if (state.lowered === 1) world.settle(puck, `${part} set it down on nothing`);
        else world.drop(puck, `${part} opened its gripper in mid-air`);
      }
    }

    carry();
    return {
      faults: FAULTS,
      bears: (puck) => puck.carrier === part,
      hangsNear: (point, rangeMm) =>
        state.lowered > CONTACT_SHARE && grippers.some((gripper) => distanceSquared(gripper, point) < rangeMm ** 2),
      move(stepS): void {
        if (state.fault === 'dead') return;
        const lowered = approach(state.lowered, inputs.lower.value ? 1 : 0, stepS / lowerS);
        const endDeg = state.fault === 'shortTurn' ? Math.max(SHORT_TURN_DEG, state.angleDeg) : TURNED_DEG;
        const angleDeg = approach(state.angleDeg, inputs.turn.value ? endDeg : 0, (TURNED_DEG * stepS) / turnS);
        const closing = approach(state.closing, inputs.grip.value ? 1 : 0, stepS / GRIP_S);
        if (lowered === state.lowered && angleDeg === state.angleDeg && closing === state.closing) return;

        const comesDown = lowered > state.lowered && lowered > CONTACT_SHARE;
        state.lowered = lowered;
        state.closing = closing;
        if (angleDeg !== state.angleDeg) turnTo(angleDeg);
        carry();
        if (comesDown && state.closed) crushWhatIsInTheWay();
        if (closing === (state.closed ? 0 : 1)) {
          state.closed = !state.closed;
          if (state.closed) close();
          else open();
        }
      },
      sense(): void {
        outputs.up.value = state.lowered === 0;
        outputs.down.value = state.lowered === 1;
        outputs.home.value = state.angleDeg === 0;
        outputs.turned.value = state.angleDeg === TURNED_DEG;
      },
      look: () => craneLook(reachMm, backReachMm),
      channels: () => [state.angleDeg, (1 - state.lowered) * CRANE_LIFT_MM, (1 - state.closing) * JAW_TRAVEL_MM],
      active: () => inputs.lower.value || inputs.turn.value || inputs.grip.value,
      statusText: () => `${Math.round(state.angleDeg)}°, ${state.lowered === 0 ? 'up' : 'down'}`,
    };
  },
});
