import { alarmBoard, MAX_HISTORY_ENTRIES, type AlarmList, type AlarmRequest } from '../core/alarm-board';
import { InputError, quote } from '../core/errors';
import { setting } from '../core/settings';
import { parseText } from '../core/values';
import type { WidgetDefinition } from './widget';

const settings = {
  historyLength: setting.number({
    label: 'History',
    help: 'How many past events it offers.',
    initial: 50,
    min: 0,
    max: MAX_HISTORY_ENTRIES,
    integer: true,
  }),
};

export type AlarmListRequest = { action: 'view' } | { action: 'acknowledge'; id: string };

export const alarmList: WidgetDefinition<typeof settings> = {
  type: 'takt-alarm-list',
  title: 'alarm list',
  icon: 'list-alt',
  summary: "Lists a cell's active alarms with their remedies, and their history, on a dashboard page.",
  details: ['It needs no wires. The alarm that came first is on top, and each can be acknowledged.'],
  settings,
  module: 'alarm-list',
  height: 0,
  async answer(request, cell, { historyLength }) {
    const ask = (question: AlarmRequest): Promise<unknown> => cell.ask(alarmBoard.name, question);
    if (request.action === 'acknowledge') return ask({ action: 'acknowledge', id: parseText(request.id) });
    if (request.action !== 'view') throw new InputError(`Unknown action ${quote(request.action)}. Reload the page.`);
    return (await ask({ action: 'list', historyLength })) ?? ({ active: [], history: [] } satisfies AlarmList);
  },
};
