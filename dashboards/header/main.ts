import { allows, type User } from '../../nodes/core/roles';
import type { HeaderView } from '../../nodes/hmi/header';
import type { CellSummary } from '../../nodes/hmi/summary';
import { addStyles, el, onChange, selectOf, showText, span } from '../common/dom';
import { sides, troubles } from '../common/marks';
import { RELAXED_MS, widget, type Link, type Parts } from '../common/widget';
import styles from './header.css';
import { slotText } from './slots';
import { chooseTheme, chosenTheme, THEMES, useTheme } from './theme';

function deployNotice(cells: readonly CellSummary[]): string {
  const { name, refusal } = cells.find((cell) => cell.refusal !== undefined) ?? {};
  return refusal === undefined
    ? ''
    : `Cell ${name ?? ''} has not taken the last deploy, and runs its last good program. ${refusal}`;
}

function build(_settings: object, link: Link): Parts<HeaderView> {
  const found = el('div', { className: 'takt-troubles', role: 'status', ariaLabel: 'Worst alarm' });
  const side = span('takt-sides');
  const linkState = span('takt-link-state takt-faint', 'Connected');
  const theme = Object.assign(selectOf(Object.entries(THEMES), chosenTheme()), { ariaLabel: 'Theme' });
  const account = el('a', { className: 'takt-account' });
  const bookings = el('a', { className: 'takt-bookings', title: 'Bookings', hidden: true });
  const bar = el('div', { className: 'takt-widget takt-header' }, found, side, bookings, linkState, theme, account);
  const refusal = el('p', { className: 'takt-notice', hidden: true });
  const deploy = el('p', { className: 'takt-deploy-notice', role: 'status', hidden: true });
  const element = el('div', {}, refusal, deploy);
  theme.onchange = (): void => chooseTheme(theme.value);

  const draw = onChange((view: HeaderView & { user: User | undefined }) => {
    const { cells, needed, accountUrl, slots, bookingsUrl, user } = view;
    const chips = troubles(cells);
    found.replaceChildren(...(chips.length > 0 || cells.length === 0 ? chips : [span('takt-faint', 'No alarms')]));
    side.replaceChildren(...sides(cells));
    bookings.href = bookingsUrl;
    showText(bookings, slotText(slots, user));
    account.href = accountUrl;
    account.title = user?.name ? 'My account, and log out' : 'There are no accounts. Add some.';
    account.replaceChildren(
      el('strong', {}, user?.name || 'No login'),
      span('takt-faint', user?.name ? user.role : 'full access'),
    );
    showText(deploy, deployNotice(cells));
    showText(refusal, allows(user, needed) ? '' : `This page takes the ${needed} role. Log in as another user.`);
  });
  return {
    element,
    show(view): void {
      // A dashboard may have no title bar, and builds it anew when its settings change.
      if (!bar.isConnected) (document.getElementById('app-bar-actions') ?? element).append(bar);
      draw({ ...view, user: link.user() });
    },
    dispose: () => bar.remove(),
  };
}

const mountHeader = widget(RELAXED_MS, build);

export const mount: typeof mountHeader = (...parameters) => {
  addStyles('takt-header-styles', styles);
  const [leaveTheme, header] = [useTheme(), mountHeader(...parameters)];
  return {
    dispose(): void {
      header.dispose();
      leaveTheme();
    },
  };
};
