import { alarmBoard } from '../../core/alarm-board';
import { defineBlock, type BlockStatus } from '../../core/block';
import { toSeconds } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { unknownName } from '../../core/errors';
import { pin, wiredValue } from '../../core/pins';
import { setting } from '../../core/settings';
import { cncError } from '../errors';
import { M, MAX_M_CODE } from '../gcode/ops';
import { pathPin } from './block';
import type { Call } from './wiring';

const MAX_WAITING_PULSES = 1000;
const onlySynchronous = { mode: ['synchronous'] };

export const mFunction = defineBlock({
  type: 'takt-cnc-function',
  title: 'M-function',
  icon: 'plug',
  summary: "Brings one of a program's M-functions to the flow, as a wire.",
  details: [
    'A synchronous one stops the path, and `call` stays on until a rising edge of `acknowledge`. The flow may move the axes meanwhile; the program goes on from where they are left. An edge of `fail`, or the timeout, ends the job with an alarm.',
    'An asynchronous one is on for one scan as the path passes it. Each call gives its own pulse.',
    'M30 also stands for M2 and the end of the file. A program is refused for an M-function that no node handles, except M5, M7 to M9, M30 and those that select a head.',
  ],
  settings: {
    code: setting.number({
      label: 'Number',
      help: 'Such as 70 for M70.',
      initial: 70,
      min: M.spindleOn,
      max: MAX_M_CODE,
      integer: true,
    }),
    mode: setting.choice({
      label: 'Mode',
      help: 'Whether the path waits for the flow.',
      options: { synchronous: 'synchronous: the path waits', asynchronous: 'asynchronous: the path goes on' },
      initial: 'synchronous',
    }),
    head: { ...setting.text({ label: 'Head', help: 'With any other head it is refused.' }), placeholder: 'every head' },
    timeoutS: setting.number({
      label: 'Timeout',
      help: 'For the acknowledgement.',
      unit: 's',
      initial: 30,
      min: 0.01,
      max: 86_400,
      when: onlySynchronous,
    }),
    usualS: setting.number({
      label: 'Usual time',
      help: "For the estimate of a program's time.",
      unit: 's',
      initial: 0,
      min: 0,
      max: 86_400,
      when: onlySynchronous,
    }),
  },
  label: ({ code, head }) => `M${code} ${head}`.trim(),
  runsOnBadInputs: true,
  inputs: ({ mode }) => ({
    path: pathPin,
    ...(mode === 'synchronous' && {
      acknowledge: pin.bool('A rising edge lets the path go on. A message or an operator need not set it back.'),
      fail: pin.bool('A rising edge ends the job.', { initial: false, ifBad: 'stop' }),
    }),
  }),
  outputs: () => ({ call: pin.bool('The program asks for it.') }),
  state: () => ({ pulses: 0, waitedS: 0 }),
  create(context) {
    const { id, settings, inputs, outputs, state, clock, cell } = context;
    const { code, head, timeoutS } = settings;
    const { wiring, program } = wiredValue(inputs.path, 'path planner');
    const heads = program.settings.heads.map(({ name }) => name);
    if (head !== '' && !heads.includes(head)) throw unknownName('head', head, heads);
    const isSynchronous = settings.mode === 'synchronous';
    const pulse = (): void => void (state.pulses = Math.min(MAX_WAITING_PULSES, state.pulses + 1));
    wiring.addFunction({ code, head, isSynchronous, usualS: isSynchronous ? settings.usualS : 0, pulse });
    if (!isSynchronous) {
      return {
        step(): void {
          outputs.call.value = state.pulses > 0 && !outputs.call.value;
          if (outputs.call.value) state.pulses--;
        },
      };
    }

    const late = {
      text: `M${code} was not acknowledged within ${timeoutS} s`,
      remedy: 'Check what is wired to it, and start again.',
    };
    const board = cell.shared(alarmBoard);
    const alarm = board.add(id, { ...late, severity: 'fault' });
    const [isAcknowledged, hasFailed] = [risingEdge(context, 'acknowledge'), risingEdge(context, 'fail')];
    const isOwn = (call: Call): boolean => call.code === code && (head === '' || head === call.head);

    return {
      step(): void {
        const [acknowledged, failed] = [isAcknowledged(), hasFailed()];
        const call = wiring.call && isOwn(wiring.call) && !wiring.call.outcome ? wiring.call : undefined;
        // An edge counts only once the flow has seen the call.
        const isOpen = call !== undefined && outputs.call.value;
        state.waitedS = isOpen ? state.waitedS + toSeconds(clock.elapsedUs) : 0;
        const isLate = isOpen && !acknowledged && state.waitedS >= timeoutS - 1e-9;
        if (isOpen && failed)
          call.outcome = cncError(
            'function failed',
            `Line ${call.line}: M${code} has failed. Remove the cause, and start again.`,
          );
        else if (isLate)
          call.outcome = cncError('no acknowledgement', `Line ${call.line}: ${late.text}. ${late.remedy}`);
        else if (isOpen && acknowledged) call.outcome = 'done';
        if (acknowledged) context.writeBack('acknowledge', false);
        if (failed) context.writeBack('fail', false);
        board.update(alarm, isLate, true);
        outputs.call.value = call !== undefined && !call.outcome;
      },
      progress: () => (outputs.call.value ? state.waitedS / timeoutS : undefined),
      status: (): BlockStatus =>
        alarm.open
          ? { text: 'timed out', tone: 'fault' }
          : outputs.call.value
            ? { text: 'waits', tone: 'on' }
            : { text: 'idle', tone: 'off' },
    };
  },
});
