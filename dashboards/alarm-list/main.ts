import type { AlarmList, HistoryEntry } from '../../nodes/core/alarm-board';
import type { AlarmListRequest } from '../../nodes/hmi/alarm-list';
import { addStyles, button, el, showText } from '../common/dom';
import { Link, type Mounted, type Socket } from '../common/link';
import styles from './alarm-list.css';

const REFRESH_MS = 250;

function timeOf(atMs: number): string {
  const date = new Date(atMs);
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleString();
}

function alarmItem(alarm: AlarmList['active'][number], acknowledge: () => void): HTMLElement {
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
    !alarm.acknowledged && button('Acknowledge', acknowledge),
  );
}

function historyRow({ atMs, event, text }: HistoryEntry): HTMLElement {
  return el('tr', {}, el('td', { className: 'takt-faint' }, timeOf(atMs)), el('td', {}, event), el('td', {}, text));
}

export function mount(root: HTMLElement, socket: Socket, widgetId: string): Mounted {
  addStyles('takt-alarm-list-styles', styles);
  const link = new Link<AlarmListRequest>(socket, widgetId);
  const notice = el('div', { className: 'takt-notice', hidden: true });
  const none = el('p', { className: 'takt-faint', hidden: true }, 'No active alarms.');
  const active = el('ul', { ariaLive: 'polite' });
  const rows = el('tbody');
  const history = el('details', { hidden: true }, el('summary', {}, 'History'), el('div', {}, el('table', {}, rows)));
  root.append(el('div', { className: 'takt-widget takt-alarms' }, notice, none, active, history));

  // A failure shows at the next refresh: as the page going stale, or as the alarm still wanting its acknowledgement.
  const acknowledge = (id: string): void => void link.ask({ action: 'acknowledge', id }).catch(() => undefined);
  let shown = '';

  async function refresh(): Promise<void> {
    const list = await link.ask<AlarmList>({ action: 'view' });
    if (shown === JSON.stringify(list)) return;
    shown = JSON.stringify(list);
    none.hidden = list.active.length > 0;
    history.hidden = list.history.length === 0;
    active.replaceChildren(...list.active.map((alarm) => alarmItem(alarm, () => acknowledge(alarm.id))));
    rows.replaceChildren(...list.history.map(historyRow));
  }

  void link.poll(REFRESH_MS, refresh, (text) => showText(notice, text));
  return link;
}
