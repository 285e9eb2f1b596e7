import { el, mark, onChange, span } from '../../../../dashboards/common/dom';
import { messageOf, quote } from '../../../core/errors';
import { cellNode } from '../../flow/cell-settings';
import { COMMAND_ROUTE, STATES_ROUTE, type CellState, type OnlineCommand } from '../../online/protocol';
import { $, askServer, RED } from '../red';

const LOOK_INTERVAL_MS = 1000;
/** Compiling a large program takes a slow computer this long. */
const COMMAND_TIMEOUT_MS = 60_000;
const APPLY_QUESTION =
  'Blocks with an error will not run, and the outputs that depend on them will take their stop states. Apply the deploy anyway?';

interface Notice {
  heading: string;
  text: string;
  button: string;
  command: OnlineCommand;
  question?: string;
}

function noticeOf({ name, refusal, halt }: CellState): Notice | undefined {
  if (halt) {
    const heading = `Cell ${quote(name)} is halted`;
    return { heading, text: `${halt.text}. ${halt.remedy}`, button: 'Reset the cell', command: { action: 'reset' } };
  }
  if (refusal === undefined) return undefined;
  return {
    heading: `Cell ${quote(name)} has not taken the deploy`,
    text: `${refusal} The last good program runs on. Fix the flow, and deploy again.`,
    button: 'Apply anyway',
    command: { action: 'applyAnyway' },
    question: APPLY_QUESTION,
  };
}

function hasBlocks(): boolean {
  let isFound = false;
  RED.nodes.eachNode(({ type }) => !(isFound ||= type.startsWith('takt-')));
  return isFound;
}

/** Its dialog has the switch between twin and machine. */
function editCellOfTab(): void {
  const id = RED.nodes.filterNodes({ z: RED.workspaces.active() }).find(({ cell }) => cell)?.cell;
  if (id) RED.editor.editConfig('', cellNode.type, id);
  else RED.notify(el('p', {}, 'Open a tab whose blocks have a cell. Its dialog has the switch "Runs".'), {});
}

/** Shows in the status bar whether cells run the twin or the machine, and their forces, refused deploys and halts. */
export class CellWatch {
  private readonly element = span('takt-cell-states');
  /** By cell. One that the user has closed stays in here, so that it opens again only on request. */
  private readonly notices = new Map<string, { text: string; close(): void }>();
  private timer: number | undefined;

  private readonly draw = onChange((states: CellState[]) => {
    const names = (side: CellState['side']): string[] =>
      states.flatMap((cell) => (cell.side === side ? cell.name : []));
    const onMachine = names('machine');
    const onTwin = names('twin');
    const forced = states.flatMap((cell) => cell.forced);
    const troubled = states.filter(noticeOf);
    const labels = [
      onMachine.length > 0 &&
        label(`Machine: ${onMachine.join(', ')}`, 'machine', 'These cells drive real outputs.', editCellOfTab),
      onTwin.length > 0 && label('Twin', 'twin', `These cells run their twin: ${onTwin.join(', ')}`, editCellOfTab),
      forced.length > 0 && label(`${forced.length} forced`, 'warning', forced.join(', '), this.openSidebar),
      ...troubled.map((cell) =>
        label(`${cell.name}: ${cell.halt ? 'halted' : 'deploy not taken'}`, 'fault', 'Show why', () => this.open(cell)),
      ),
    ];
    this.element.replaceChildren(...labels.filter((each) => each !== false));
  });

  constructor(private readonly openSidebar: () => void) {
    RED.statusBar.add({ id: 'taktline-cells', align: 'left', element: $(this.element) });
  }

  start(): void {
    this.timer = window.setInterval(() => void this.look(), LOOK_INTERVAL_MS);
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async look(): Promise<void> {
    if (document.hidden) return;
    // The sidebar says why there is no answer. Old states must not stay on show.
    const states = hasBlocks() ? await askServer<CellState[]>(STATES_ROUTE, {}).catch(() => []) : [];
    this.draw(states);
    for (const [name, shown] of this.notices) {
      if (states.some((cell) => cell.name === name && noticeOf(cell)?.text === shown.text)) continue;
      shown.close();
      this.notices.delete(name);
    }
    for (const cell of states) if (!this.notices.has(cell.name)) this.open(cell);
  }

  private open(cell: CellState): void {
    const notice = noticeOf(cell);
    if (!notice) return;
    const { heading, text, button, command, question } = notice;
    const carryOut = (): void => {
      if (question !== undefined && !window.confirm(question)) return;
      shown.close();
      askServer(COMMAND_ROUTE, { ...command, cell: cell.name }, COMMAND_TIMEOUT_MS).catch((error: unknown) =>
        RED.notify(el('p', {}, messageOf(error)), { type: 'error' }),
      );
    };
    this.notices.get(cell.name)?.close();
    const shown = RED.notify(el('div', {}, el('p', {}, el('strong', {}, heading)), el('p', {}, text)), {
      type: 'error',
      fixed: true,
      buttons: [
        { text: button, click: carryOut },
        { text: 'Close', class: 'primary', click: (): void => shown.close() },
      ],
    });
    this.notices.set(cell.name, { text, close: () => shown.close() });
  }
}

function label(text: string, tone: string, title: string, onclick: () => void): HTMLElement {
  const element = el('button', { type: 'button', className: 'takt-cell-state', title, onclick }, text);
  mark(element, 'tone', tone);
  return element;
}
