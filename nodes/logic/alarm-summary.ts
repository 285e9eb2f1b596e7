import { defineBlock, type BlockStatus } from '../core/block';
import { pin } from '../core/pins';
import { alarmBoard } from '../core/alarm-board';

export const alarmSummary = defineBlock({
  type: 'takt-alarm-summary',
  title: 'alarm summary',
  icon: 'bell-o',
  summary: "Sums up the cell's alarms, and acknowledges them all.",
  details: [
    'It needs no wires from the alarms. Its outputs follow them by one scan. It also counts the alarms that the cell raises itself, such as for a link that is down.',
  ],
  settings: {},
  inputs: () => ({
    acknowledge: pin.bool('A rising edge acknowledges every alarm.', { initial: false, lastIn: 'wasAcknowledge' }),
  }),
  outputs: () => ({
    any: pin.bool('An alarm is active.'),
    fault: pin.bool('An alarm of severity fault is active.'),
    count: pin.number('How many are active.'),
    text: pin.text('The text of the one that came first.'),
  }),
  state: () => ({ wasAcknowledge: false }),
  create({ inputs: { acknowledge }, outputs: { any, fault, count, text }, state, cell }) {
    const board = cell.shared(alarmBoard);
    return {
      step(): void {
        if (acknowledge.value && !state.wasAcknowledge) board.acknowledgeAll();
        state.wasAcknowledge = acknowledge.value;
        any.value = board.summary.count > 0;
        fault.value = board.summary.faults > 0;
        count.value = board.summary.count;
        text.value = board.summary.firstText;
      },
      needs: () => false,
      status: (): BlockStatus =>
        any.value
          ? { text: `${count.value} active`, tone: fault.value ? 'fault' : 'warning' }
          : { text: 'no alarm', tone: 'off' },
    };
  },
});
