import { alarmBoard } from '../../core/alarm-board';
import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds, US_PER_S } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { InputError, problemOf, type Problem } from '../../core/errors';
import { operated, pin, signalled } from '../../core/pins';
import { faultStatus } from '../../links/common/driver';
import { parsePauseUs, type Device } from '../device/device';
import { timingIn } from '../device/messages';
import { groupSetting } from '../device/settings';
import { fleetModel } from '../fleet';
import { usersFirst } from './dependencies';
import { GroupPause, type PauseState } from './group-pause';

const MAX_NAMED_DEVICES = 5;

interface ControllerState extends PauseState {
  stage: 'none' | 'pause' | 'ending' | 'late';
  plannedS: number;
}

function namesOf(devices: readonly Device[]): string {
  const names = devices.slice(0, MAX_NAMED_DEVICES).map(({ name }) => name);
  return names.join(', ') + (devices.length > names.length ? ` and ${devices.length - names.length} more` : '');
}

export const pauseController = defineBlock({
  type: 'takt-pause-controller',
  title: 'pause controller',
  icon: 'pause',
  summary: 'Sends a group of energy devices into standby for a pause, and wakes each in time.',
  details: [
    'It needs no wires to the devices. Each gets Start_Pause once it is Ready and all that need it are down, and End_Pause just early enough. Use `paused` to take their `operate` away.',
    'If the pause is ended early, or a device is woken by someone else, what it needs wakes too. A device that is not ready when the pause ends raises an alarm.',
    'The sums of the group are renewed once a second.',
  ],
  settings: { group: groupSetting('As its devices name it. The names of its signals begin with it.') },
  commands: {
    startPause: 'Starts a pause of the payload in seconds, or gives the present one that much longer.',
    timing: 'Gives the text of a timing file to every device of the group.',
  },
  takesJson: true,
  label: ({ group }) => `pauses of ${group}`,
  runsOnBadInputs: true,
  inputs: ({ group }) => ({
    ...operated(group, {
      start: pin.bool('A rising edge starts a pause.', { signal: 'startPause' }),
      duration: pin.number('Its length.', { signal: 'pauseTime', unit: 's' }),
      end: pin.bool('A rising edge ends it early.', { signal: 'endPause' }),
    }),
    plannedPause: pin.number("A planner's `pause`. Each new value starts a pause of that length, and 0 ends it.", {
      unit: 's',
      initial: 0,
    }),
  }),
  outputs: ({ group }) =>
    signalled(group, {
      paused: pin.bool('During a pause, and after an early end while devices are waking.'),
      remaining: pin.number('Of the pause.', { unit: 's' }),
      late: pin.bool('The pause is over, and a device is not ready.'),
      power: pin.number('What the group draws.', { unit: 'W' }),
      used: pin.number('What it has used.', { unit: 'Wh' }),
      saved: pin.number('What standby has saved, against staying ready.', { unit: 'Wh' }),
    }),
  state: (): ControllerState => ({ endUs: 0, parts: new Map(), stage: 'none', plannedS: 0 }),
  create(context) {
    const {
      id,
      settings: { group },
      inputs,
      outputs,
      state,
      clock,
      cell,
    } = context;
    const [fleet, board] = [cell.shared(fleetModel), cell.shared(alarmBoard)];
    fleet.claimControl(group);
    const alarm = board.add(id, {
      text: `A device of group ${group} is not ready after the pause`,
      remedy: 'Find it on the timeline, and wake, reset or switch it on.',
      severity: 'warning',
    });
    const [asksStart, asksEnd] = [risingEdge(context, 'start'), risingEdge(context, 'end')];
    let members: readonly Device[] = [];
    let pause: GroupPause | undefined;
    let [groupProblem, refusal]: (Problem | undefined)[] = [];
    let notice: string | undefined;
    let [sumsDueUs, followDueUs, seenRevision] = [0, 0, -1];

    /** In the first scan, since devices may be created after this block. */
    function gather(): void {
      try {
        members = fleet.membersOf(group);
        pause = new GroupPause(usersFirst(members), state);
      } catch (error) {
        groupProblem = problemOf(error);
      }
    }

    function begin(seconds: unknown): void {
      const lengthUs = Math.floor(parsePauseUs(seconds) / clock.periodUs) * clock.periodUs;
      if (!pause) throw new InputError(groupProblem?.message ?? 'The cell has not scanned yet. Try again.');
      if (lengthUs === 0) throw new InputError('The pause has no length. Give it one in seconds.', 'no length');
      pause.begin(clock.nowUs + lengthUs);
      followDueUs = 0;
      [state.stage, refusal] = ['pause', undefined];
    }

    function beginFromPin(seconds: number): void {
      try {
        begin(seconds);
      } catch (error) {
        refusal = problemOf(error);
      }
    }

    function follow(running: GroupPause): void {
      if (state.stage === 'pause' && clock.nowUs < followDueUs && fleet.revision === seenRevision) return;
      const isOver = clock.nowUs >= state.endUs;
      seenRevision = fleet.revision;
      if (state.stage === 'ending' && !isOver) running.begin(clock.nowUs);
      const isAnyDown = running.step(clock.nowUs);
      followDueUs = running.nextDueUs(clock.nowUs);
      if (state.stage === 'pause' && !isOver) return;
      const absent = running.absent();
      if (absent.length === 0 && !isAnyDown) state.stage = 'none';
      else if (
        state.stage === 'pause' ||
        !absent.some(({ state: { machine }, machine: { phase } }) => phase === 'waking' || machine.order === 'wake')
      )
        state.stage = 'late';
    }

    function sumUp(): void {
      const { power, used, saved } = outputs;
      power.value = used.value = saved.value = 0;
      for (const device of members) {
        const { usedWh, savedWh } = device.settle();
        power.value += device.state.draw.powerW;
        used.value += usedWh;
        saved.value += savedWh;
      }
      sumsDueUs = clock.nowUs + US_PER_S;
    }

    return {
      step(): void {
        if (!pause && !groupProblem) gather();
        const plannedS = inputs.plannedPause.value;
        if (asksStart()) beginFromPin(inputs.duration.value);
        if (plannedS > 0 && plannedS !== state.plannedS) beginFromPin(plannedS);
        const isCalledOff = asksEnd() || (state.plannedS > 0 && plannedS === 0 && clock.nowUs + US_PER_S < state.endUs);
        if (isCalledOff && state.stage === 'pause') state.stage = 'ending';
        state.plannedS = plannedS;
        if (pause && state.stage !== 'none') follow(pause);
        if (clock.nowUs >= sumsDueUs) sumUp();
        outputs.late.value = state.stage === 'late';
        outputs.paused.value = state.stage === 'pause' || state.stage === 'ending';
        outputs.remaining.value = state.stage === 'pause' ? Math.ceil(toSeconds(state.endUs - clock.nowUs)) : 0;
        board.update(alarm, outputs.late.value, false);
      },
      command(topic, payload): void {
        if (topic === 'startPause') return begin(payload);
        const { timing, warnings } = timingIn(payload);
        for (const device of fleet.membersOf(group)) device.setTiming(timing);
        notice = warnings.length > 0 ? `Timing file: ${warnings.join(' ')}` : undefined;
      },
      status(): BlockStatus {
        const problem = groupProblem ?? refusal;
        if (problem) return faultStatus(problem);
        if (state.stage === 'none') return { text: `${members.length} devices, no pause`, tone: 'off', notice };
        if (state.stage === 'pause') return { text: `pause, ${outputs.remaining.value} s left`, tone: 'on', notice };
        return { text: `waits for ${namesOf(pause?.absent() ?? [])}`, tone: state.stage === 'late' ? 'warning' : 'on' };
      },
    };
  },
});
