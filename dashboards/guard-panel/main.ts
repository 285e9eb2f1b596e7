import type { GuardView } from '../../nodes/motion/guard/registry';
import { addStyles, bar, button, el, mark, onChange, showText, span } from '../common/dom';
import { chip } from '../common/marks';
import { widget } from '../common/widget';
import styles from './guard-panel.css';

const INTERVAL_MS = 100;
/** The bar is logarithmic, since the last few units matter most. */
const FULL_BAR_DECADES = 4;

function chipOf({ state, isBypassed }: Pick<GuardView, 'state' | 'isBypassed'>): HTMLElement {
  if (isBypassed) return chip(state === 'tripped' ? 'Off, and would have stopped it' : 'Off', 'warning');
  return state === 'safe'
    ? chip('Safe', 'normal')
    : state === 'tripped'
      ? chip('Tripped', 'fault')
      : chip('Waits for data', 'warning');
}

function marginRow(name: string, text: string): { cells: HTMLElement[]; show(rule: GuardView['rules'][number]): void } {
  const [fill, value] = [el('i'), span('takt-margin')];
  value.ariaLabel = `Margin of ${name}`;
  return {
    cells: [Object.assign(span('', name), { title: text }), span('takt-meter', fill), value],
    show({ margin, isBroken }): void {
      showText(value, margin === null ? '–' : String(margin));
      mark(value, 'tone', isBroken && 'fault');
      fill.style.width = `${Math.min(100, (100 * Math.log10(1 + Math.max(0, margin ?? 0))) / FULL_BAR_DECADES)}%`;
    },
  };
}

export const mount = widget<object, GuardView>(INTERVAL_MS, (_settings, link) => {
  addStyles('takt-guard-panel-styles', styles);
  let isOff = false;
  const toggle = button('', () => void link.command({ action: 'bypass', on: !isOff }));
  const [state, horizon, margins] = [span(''), span('takt-caption'), el('div', { className: 'takt-margins' })];
  const reason = el('div', { className: 'takt-reason', role: 'status' });
  let rows: ReturnType<typeof marginRow>[] = [];
  const showState = onChange((view: Parameters<typeof chipOf>[0]) => state.replaceChildren(chipOf(view)));
  const listRules = onChange((rules: (readonly [string, string])[]) => {
    rows = rules.map(([name, text]) => marginRow(name, text));
    margins.replaceChildren(...rows.flatMap(({ cells }) => cells));
  });
  return {
    element: el('div', { className: 'takt-guard' }, bar(state, horizon, toggle), reason, margins),
    show(view): void {
      const refusal = link.refusalOf('bypass');
      isOff = view.isBypassed === true;
      showState({ state: view.state, isBypassed: view.isBypassed });
      showText(horizon, `looks ${view.horizonMs.toFixed(1)} ms ahead`);
      showText(toggle, view.isBypassed === undefined ? '' : `Switch guard ${isOff ? 'on' : 'off'}`);
      Object.assign(toggle, { disabled: refusal !== '', title: refusal || 'For the simulation only' });
      const outlook =
        view.state !== 'tripped' ? '' : view.obstacle === '' ? 'It can be reset now.' : 'It cannot be reset yet.';
      showText(reason, `${view.reason} ${outlook}`.trim());
      listRules(view.rules.map(({ name, text }) => [name, text]));
      view.rules.forEach((rule, index) => rows[index]?.show(rule));
    },
  };
});
