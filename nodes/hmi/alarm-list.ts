import { alarmBoard, MAX_HISTORY_ENTRIES, type AlarmList, type AlarmRequest } from '../core/alarm-board';
import { quote } from '../core/errors';
import { setting } from '../core/settings';
import { parseText } from '../core/values';
import type { WidgetDefinition } from './widget';

const settings = {
  historyLength: setting.number({
    label: 'History',
    help: 'How many past events it shows.',
    initial: 50,
    min: 0,
    max: MAX_HISTORY_ENTRIES,
    integer: true,
  }),
};

export const alarmList: WidgetDefinition<typeof settings> = {
  type: 'takt-alarm-list',
  title: 'alarm list',
  icon: 'list-alt',
  summary: "Lists a cell's active alarms with their remedies, and their history, on a dashboard page.",
  details: [
    'It needs no wires. The alarm that came first is on top. An operator can acknowledge, and the history notes who did. Anyone can download the history as CSV, and an admin can clear it.',
  ],
  settings,
  module: 'alarm-list',
  height: 0,
  async view({ cell, settings: { historyLength } }, { withHistory }) {
    // One entry tells a page with the history folded away that there is one.
    const wanted =
      withHistory === 'all' ? MAX_HISTORY_ENTRIES : withHistory ? historyLength : Math.min(historyLength, 1);
    const request: AlarmRequest = { action: 'list', historyLength: wanted };
    return (await cell().ask(alarmBoard.name, request)) ?? ({ active: [], history: [] } satisfies AlarmList);
  },
  actions: {
    acknowledge: {
      role: () => 'operator',
      describe: ({ id }) => (id === undefined ? 'acknowledge all alarms' : `acknowledge alarm ${quote(id)}`),
      run: ({ cell, user }, { id }) =>
        cell().command(alarmBoard.name, {
          action: 'acknowledge',
          ...(id !== undefined && { id: parseText(id) }),
          user: user.name,
        } satisfies AlarmRequest),
    },
    clearHistory: {
      role: () => 'admin',
      describe: () => 'clear the alarm history',
      run: ({ cell }) => cell().command(alarmBoard.name, { action: 'clearHistory' } satisfies AlarmRequest),
    },
  },
};
