import { el } from '../../../../dashboards/common/dom';
import type { OnlineCommand } from '../../online/protocol';

export interface SidebarActions {
  /** For the chosen cell. A refusal shows in the sidebar. */
  command(command: OnlineCommand): void;
  refuse(reason: string): void;
  /** Shows a running node on the canvas. */
  reveal(runtimeId: string): void;
}

export function textButton(label: string, onclick: () => void, title = ''): HTMLButtonElement {
  return el('button', { type: 'button', className: 'red-ui-button red-ui-button-small', onclick, title }, label);
}
