import { alarmBoard } from '../../core/alarm-board';
import { defineBlock, type BlockStatus } from '../../core/block';
import { InputError } from '../../core/errors';
import { operated, pin, type Pin } from '../../core/pins';
import { fleetModel } from '../fleet';
import { isAwake, STATE, STATES } from '../states';
import { Device, freshDevice } from './device';
import type { Request } from './machine';
import { answer, DEVICE_COMMANDS } from './messages';
import { beginWork, finishWork } from './operations';
import { checkDeviceSettings, deviceSettings, type DeviceSettings } from './settings';

const MAX_WAITING_REPLIES = 100;
/** It keeps the number of the next scan a small integer, which is quicker to compare. */
const MAX_IDLE_SCANS = 10_000;

/** Each profile's pins, with what they ask for. Of several that are on, the first wins. */
const REQUEST_PINS: Record<DeviceSettings['profile'], [pin: string, request: Request, help: string][]> = {
  standard: [
    ['operate', 'operate', 'Asks for Operating. In standby it wakes the device first.'],
    ['toReady', 'ready', 'Asks for Ready.'],
    ['toOff', 'off', 'Asks for Power off.'],
    ['toSleep', 'sleep', 'Asks for Sleep.'],
    ['toSaving', 'saving', 'Asks for Saving.'],
  ],
  vkrc: [
    ['hibernate', 'sleep', 'Asks for Sleep.'],
    ['driveBusOff', 'saving', 'Asks for Saving.'],
    ['operate', 'operate', 'Asks for Operating. In standby it is ignored.'],
  ],
};

const bit = ({ value }: { value: unknown }, weight: number): number => (value === true ? weight : 0);

/** Packs up to eight booleans into a number. Written out, it has no list to fetch in each scan. */
function levelReader(slots: readonly ({ value: unknown } | undefined)[]): () => number {
  const off = { value: false };
  const [a = off, b = off, c = off, d = off, e = off, f = off, g = off, h = off] = slots.filter((slot) => slot);
  return () => bit(a, 1) | bit(b, 2) | bit(c, 4) | bit(d, 8) | bit(e, 16) | bit(f, 32) | bit(g, 64) | bit(h, 128);
}

export function devicePin(help: string): Pin<Device | undefined> {
  return pin.record<Device>('energy device', help);
}

function inputsOf({ device, profile }: DeviceSettings): Record<'busy' | 'fault' | 'reset', Pin<boolean>> & {
  program: Pin<number>;
  acknowledge?: Pin<boolean>;
} {
  const requests = Object.fromEntries(REQUEST_PINS[profile].map(([name, , help]) => [name, pin.bool(help)]));
  return {
    ...operated(device, requests),
    ...(profile === 'vkrc' &&
      operated(device, { acknowledge: pin.bool('A rising edge acknowledges the end of work.') })),
    program: pin.number('Selects the next operation.', { initial: 1 }),
    busy: pin.bool('The real work goes on, so the operation does too.', { initial: false }),
    ...operated(device, {
      fault: pin.bool('Puts it into Error.'),
      reset: pin.bool('A rising edge leaves Error for Ready, once the fault has gone.'),
    }),
  };
}

export const energyDevice = defineBlock({
  type: 'takt-energy-device',
  title: 'energy device',
  icon: 'leaf',
  summary: "Models a device's standby states as PROFIenergy has them, with their times and powers.",
  details: [
    `States: ${Object.entries(STATES)
      .map(([id, { name }]) => `${id} ${name}`)
      .join(', ')}.`,
    'A transition or a minimum stay is never cut short. A request is a level, so one that is held takes effect afterwards. Of several, the upper pin wins. A command holds until the request changes.',
    'VKRC has `hibernate`, `driveBusOff` and `operate` for its requests, and with none of them asks for Ready. After each program it gives `endOfWork`, and stays Operating until `acknowledge`.',
    'Each command is answered on `reply`, as JSON with a `code`: 0 done, 80 (0x50) no mode fits, 82 no such mode, 83 operating, 84 not in this state.',
    'It is a model: it speaks no PROFINET, and after a restart it is Ready. The times of a timing file are retained, until those in this dialog are changed.',
  ],
  settings: deviceSettings,
  panel: 'timingFile',
  commands: DEVICE_COMMANDS,
  takesJson: true,
  label: ({ device }) => device,
  check: checkDeviceSettings,
  runsOnBadInputs: true,
  inputs: inputsOf,
  outputs: ({ device, profile }) => ({
    state: pin.number('The id of its state.', { signal: `${device}.state` }),
    ready: pin.bool('It is Ready or Operating.'),
    operating: pin.bool('It is Operating.'),
    working: pin.bool('An operation runs. It is off for a scan between two.'),
    ...(profile === 'vkrc' && { endOfWork: pin.bool('A program has ended.', { signal: `${device}.endOfWork` }) }),
    power: pin.number('What it draws, by its meter if it has one.', { unit: 'W', signal: `${device}.power` }),
    meter: devicePin('For an energy meter.'),
    reply: pin.text('The answer to each command.'),
  }),
  state: () => ({ ...freshDevice(), wasAcknowledge: true, wasReset: true, commands: 0, replies: [] as string[] }),
  retained: () => ['uploaded'],
  holdsUsersWork: true,
  create({ id, settings, inputs, outputs, state, clock, cell }) {
    const device = new Device(settings, state, clock, outputs.power);
    cell.shared(fleetModel).add(device);
    outputs.meter.value = device;
    const { machine } = device;
    const { work } = state;
    const { busy, fault, reset, acknowledge, program } = inputs;
    const named: Readonly<Record<string, { value: unknown } | undefined>> = inputs;
    const requests = REQUEST_PINS[settings.profile].map(([name, request]) => ({ slot: named[name], request }));
    const readLevels = levelReader([...requests.map(({ slot }) => slot), busy, fault, reset, acknowledge]);
    const board = cell.shared(alarmBoard);
    const alarm = board.add(id, {
      text: `Device ${device.name} is in Error`,
      remedy: 'Remove the cause that its node shows, and reset it.',
      severity: 'fault',
    });
    let seenLevels = -1;

    function fail(trouble: string): void {
      state.trouble = trouble;
      work.stage = 'none';
      machine.leaveFor(STATE.error, clock.nowUs);
    }

    function begin(): void {
      const operation = settings.operations.find((each) => each.program === program.value);
      if (operation) beginWork(work, clock.nowUs, operation);
      else fail(`It has no program ${program.value}. Select one from its table, and reset it.`);
    }

    function update(): void {
      const { nowUs } = clock;
      const request = requests.find(({ slot }) => slot?.value)?.request ?? (acknowledge ? 'ready' : 'none');
      const isFailed = device.stateId === STATE.error;
      machine.ask(request);
      if (fault.value && !isFailed && device.stateId !== STATE.off)
        fail('Its "fault" pin came on. Remove the cause, and reset it.');
      if (isFailed && !fault.value && reset.value && !state.wasReset) machine.leaveFor(STATE.ready, nowUs);

      const wasRunning = work.stage === 'running';
      const isAcknowledged = !acknowledge || (!wasRunning && acknowledge.value && !state.wasAcknowledge);
      finishWork(work, nowUs, { isWanted: request === 'operate', isBusy: busy.value, isAcknowledged });
      state.machine.isEngaged = work.stage !== 'none';
      machine.advance(nowUs);
      if (device.stateId === STATE.operating && work.stage === 'none' && !wasRunning) begin();
      state.machine.isEngaged = work.stage !== 'none';
      [state.wasReset, state.wasAcknowledge] = [reset.value, acknowledge?.value ?? false];
    }

    function publish(): void {
      const { stateId } = device;
      outputs.state.value = stateId;
      outputs.ready.value = isAwake(stateId);
      outputs.operating.value = stateId === STATE.operating;
      outputs.working.value = work.stage === 'running';
      if (outputs.endOfWork) outputs.endOfWork.value = work.stage === 'ended';
      outputs.reply.value = state.replies.shift() ?? outputs.reply.value;
      if (!device.isMetered) device.setPower(machine.powerW);
      board.update(alarm, stateId === STATE.error, false);
    }

    function nextDueUs(): number {
      const { sinceUs, untilUs, id: stateId } = state.machine;
      const isBetweenOperations = stateId === STATE.operating && work.stage === 'none';
      if (sinceUs === clock.nowUs || isBetweenOperations || state.replies.length > 0) return clock.nowUs;
      return work.stage === 'running' && work.untilUs > clock.nowUs ? work.untilUs : untilUs;
    }

    return {
      step(): void {
        // A device mostly waits, and a cell may have hundreds.
        const levels = readLevels();
        if (levels === seenLevels && clock.scan < device.dueScan) return;
        seenLevels = levels;
        update();
        publish();
        device.dueScan = clock.scan + Math.min(MAX_IDLE_SCANS, Math.ceil((nextDueUs() - clock.nowUs) / clock.periodUs));
      },
      command(topic, payload): void {
        if (state.replies.length >= MAX_WAITING_REPLIES)
          throw new InputError(`${MAX_WAITING_REPLIES} replies are waiting. Send at most one command per scan.`);
        const reply = answer(device, topic, payload);
        // The number makes each reply a change, and so a message.
        state.replies.push(JSON.stringify({ command: topic, number: ++state.commands, ...reply }));
        device.dueScan = 0;
      },
      progress(): number | undefined {
        const { sinceUs, untilUs } = state.machine;
        return machine.leftUs(clock.nowUs) > 0 ? (clock.nowUs - sinceUs) / (untilUs - sinceUs) : undefined;
      },
      status(): BlockStatus {
        const { stateId } = device;
        const text = `${stateId} ${STATES[stateId].name}${work.stage === 'ended' ? ', end of work' : ''}`;
        if (stateId === STATE.error) return { text, tone: 'fault', detail: state.trouble };
        return { text, tone: isAwake(stateId) ? 'on' : 'off' };
      },
    };
  },
});
