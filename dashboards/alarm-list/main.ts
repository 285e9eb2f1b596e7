import type { AlarmList, HistoryEntry } from '../../nodes/core/alarm-board';
import { messageOf } from '../../nodes/core/errors';
import { addStyles, bar, button, el, onChange, span } from '../common/dom';
import { downloadCsv } from '../common/download';
import { toast } from '../common/notices';
import { RELAXED_MS, widget, type Link } from '../common/widget';
import styles from './alarm-list.css';

function timeOf(atMs: number): string {
  const date = new Date(atMs);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleString();
}

function acknowledgeButton(link: Link, label: string, id?: string): HTMLElement {
  const refusal = link.refusalOf('acknowledge');
  if (refusal !== '') return span('takt-reason', `${refusal} to acknowledge`);
  return button(label, () => void link.command({ action: 'acknowledge', id }));
}

function alarmItem(alarm: AlarmList['active'][number], link: Link): HTMLElement {
  const state = `${timeOf(alarm.raisedAtMs)}${alarm.acknowledged ? ', acknowledged; its cause is still there' : ''}`;
  return el(
    'li',
    { className: `takt-alarm takt-${alarm.severity}` },
    el(
      'div',
      {},
      el('strong', {}, alarm.text),
      el('div', {}, alarm.remedy),
      el('div', { className: 'takt-faint' }, state),
    ),
    !alarm.acknowledged && acknowledgeButton(link, 'Acknowledge', alarm.id),
  );
}

function historyRow({ atMs, event, text, user }: HistoryEntry): HTMLElement {
  const what = user === undefined ? event : `${event} by ${user}`;
  return el('tr', {}, el('td', { className: 'takt-faint' }, timeOf(atMs)), el('td', {}, what), el('td', {}, text));
}

async function saveHistory(link: Link): Promise<void> {
  const { view } = await link.ask<{ view: AlarmList }>({ action: 'view', withHistory: 'all' });
  const rows = view.history
    .toReversed()
    .map(({ atMs, event, text, user = '' }) => [new Date(atMs).toISOString(), event, text, user]);
  return downloadCsv('alarms', [['time', 'event', 'alarm', 'user'], ...rows]);
}

export const mount = widget<object, AlarmList>(RELAXED_MS, (_settings, link) => {
  addStyles('takt-alarm-list-styles', styles);
  const none = el('p', { className: 'takt-faint' }, 'No active alarms.');
  const [active, all, rows] = [el('ul', { ariaLive: 'polite' }), el('div'), el('tbody')];
  const save = button(
    'CSV',
    () => void saveHistory(link).catch((error: unknown) => toast(messageOf(error))),
    'Download the whole history',
  );
  const clear = button('Clear', () => {
    if (window.confirm('Clear the alarm history for good?')) void link.command({ action: 'clearHistory' });
  });
  const history = el(
    'details',
    {},
    el('summary', {}, 'History'),
    el('div', { className: 'takt-history', tabIndex: 0 }, el('table', {}, rows)),
    bar(save, clear),
  );

  const showActive = onChange((alarms: AlarmList['active']) => {
    const open = alarms.filter(({ acknowledged }) => !acknowledged);
    none.hidden = alarms.length > 0;
    active.replaceChildren(...alarms.map((alarm) => alarmItem(alarm, link)));
    all.replaceChildren(
      ...(open.length > 1 && link.refusalOf('acknowledge') === '' ? [acknowledgeButton(link, 'Acknowledge all')] : []),
    );
  });
  const showHistory = onChange((entries: HistoryEntry[]) => {
    history.hidden = entries.length === 0;
    clear.hidden = link.refusalOf('clearHistory') !== '';
    rows.replaceChildren(...entries.map(historyRow));
  });
  return {
    element: el('div', { className: 'takt-alarms' }, none, active, all, history),
    query: () => ({ withHistory: history.open }),
    show(list): void {
      showActive(list.active);
      showHistory(list.history);
    },
  };
});
