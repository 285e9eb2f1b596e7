import { defineBlock, type BlockStatus } from '../core/block';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { alarmBoard, MAX_HISTORY_ENTRIES } from '../core/alarm-board';

export const alarm = defineBlock({
  type: 'takt-alarm',
  title: 'alarm',
  icon: 'bell',
  summary: 'Tells the operator what is wrong and what to do about it.',
  details: [
    'The alarm is active from the scan in which its condition is true until the condition is gone and the alarm has been acknowledged, in either order. Acknowledge it with its own pin, with an alarm summary, or in the alarm list on a page.',
    'A bad condition neither raises the alarm nor ends it. The cell raises one alarm for the cause, such as a link that is down.',
    `Active alarms and the cell's last ${MAX_HISTORY_ENTRIES} alarm events are retained.`,
  ],
  settings: {
    text: setting.text({ label: 'Text', help: 'What is wrong. Name the part.', required: true }),
    remedy: setting.text({ label: 'Remedy', help: 'What the operator should do.' }),
    severity: setting.choice({
      label: 'Severity',
      help: 'An alarm summary tells the two apart.',
      options: { fault: 'fault', warning: 'warning' },
      initial: 'fault',
    }),
    latching: setting.flag({ label: 'Latch', help: 'Stay active until acknowledged.', initial: true }),
  },
  label: ({ text }) => text,
  inputs: () => ({
    condition: pin.bool('Raises the alarm.'),
    acknowledge: pin.bool('A rising edge acknowledges it.', { initial: false, lastIn: 'wasAcknowledge' }),
  }),
  outputs: () => ({ active: pin.bool('The alarm is active.') }),
  state: () => ({ wasAcknowledge: false }),
  create({
    id,
    settings: { latching, ...about },
    inputs: { condition, acknowledge },
    outputs: { active },
    state,
    cell,
  }) {
    const board = cell.shared(alarmBoard);
    const point = board.add(id, about);
    return {
      step(): void {
        if (acknowledge.value && !state.wasAcknowledge) board.acknowledge(point);
        state.wasAcknowledge = acknowledge.value;
        // With a bad condition it steps only while it is active, and nobody knows that the cause is gone.
        board.update(point, condition.value || !condition.good, latching);
        active.value = point.open !== undefined;
      },
      needs: (name) => name === 'condition' && !point.open,
      status: (): BlockStatus =>
        point.open
          ? { text: point.open.acknowledged ? 'acknowledged' : 'active', tone: about.severity }
          : { text: 'ok', tone: 'off' },
    };
  },
});
