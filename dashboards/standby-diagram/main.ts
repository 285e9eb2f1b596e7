import { STATE, STATES } from '../../nodes/energy/states';
import type { DeviceView } from '../../nodes/energy/views';
import { STATUS_TEXTS } from '../../nodes/links/opcua/pnem';
import { addStyles, bar, button, el, mark, offerOptions, showText, span } from '../common/dom';
import { RELAXED_MS, widget } from '../common/widget';
import { Diagram } from './diagram';
import styles from './standby-diagram.css';

const COMMANDS = {
  startPause: 'Start_Pause',
  endPause: 'End_Pause',
  sleepWol: 'Sleep (WOL)',
  wake: 'Wake',
  switchOff: 'Off',
  switchOn: 'On',
};

function factsOf({ stateId, leftS, modes, modeId, powerW, toOperateS, status, trouble }: DeviceView): string {
  if (stateId === STATE.error) return trouble;
  const facts = [
    `${powerW.toFixed(0)} W`,
    modeId !== undefined && `mode ${modeId}, ${modes[modeId - 1]?.name ?? ''}`,
    leftS > 0 && `${Math.ceil(leftS)} s left`,
    toOperateS > 0 && `could be ready in ${Math.ceil(toOperateS)} s`,
    `status ${status}, ${STATUS_TEXTS[status] ?? ''}`,
  ];
  return facts.filter(Boolean).join(' · ');
}

export const mount = widget<object, DeviceView>(RELAXED_MS, (_settings, link) => {
  addStyles('takt-standby-diagram-styles', styles);
  const diagram = new Diagram();
  const chooser = el('select', { ariaLabel: 'Device' });
  const [state, facts, reason] = [el('strong'), el('div', { className: 'takt-caption' }), span('takt-reason')];
  const banner = el('div', { className: 'takt-state', ariaLabel: 'Device state' }, state, facts);
  const pause = el('input', {
    type: 'text',
    value: '60',
    inputMode: 'decimal',
    ariaLabel: 'Pause of this device, in seconds',
  });
  const buttons = Object.entries(COMMANDS).map(([command, label]) =>
    button(label, () => {
      const value = command === 'startPause' ? pause.value : undefined;
      void link.command({ action: 'command', device: chooser.value, command, value });
    }),
  );
  return {
    element: el(
      'div',
      { className: 'takt-standby' },
      el('div', { className: 'takt-heading' }, chooser, banner),
      diagram.element,
      bar(el('label', {}, pause, ' s'), ...buttons, reason),
    ),
    query: () => ({ device: chooser.value || undefined }),
    show(view): void {
      offerOptions(chooser, view.names, view.name);
      if (view.name !== chooser.value) return;
      diagram.show(view.stateId);
      showText(state, STATES[view.stateId].name);
      showText(facts, factsOf(view));
      mark(banner, 'tone', view.stateId === STATE.error && 'fault');
      showText(reason, link.refusalOf('command'));
      for (const control of [pause, ...buttons]) control.disabled = !reason.hidden;
    },
  };
});
