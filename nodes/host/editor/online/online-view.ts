import { addStyles, el } from '../../../../dashboards/common/dom';
import { messageOf } from '../../../core/errors';
import { isRecord } from '../../../core/records';
import { DEFAULT_CELL } from '../../flow/cell-settings';
import type { Placement } from '../../flow/wiring';
import { MAX_BLOCKS_SHOWN, VIEW_ROUTE, type OnlineQuery, type OnlineView } from '../../online/protocol';
import { $, askServer, RED } from '../red';
import type { WireTracker } from '../wire-tracker';
import { drawCanvas } from './canvas';
import { CellWatch } from './cell-watch';
import styles from './online.css';
import { Sidebar } from './sidebar';
import { WireMap } from './wire-map';

const TAB_ID = 'taktline';
/** The pause between a reply and the next request. A slow editor so asks less often. */
const PAUSE_MS = 100;
const RETRY_MS = 1000;

/** Keeps the canvas and the sidebar in step with the running cells. */
export class OnlineViewer {
  private readonly sidebar = new Sidebar((id) => this.reveal(id));
  private readonly watch: CellWatch;
  private mapped: { map: WireMap; placements: unknown; place: string } | undefined;
  /** The subflow instance that was selected last, which its subflow's tab then shows. */
  private instanceId: string | undefined;
  private selectedId = '';
  private hasMarks = false;
  private round = 0;

  constructor(private readonly tracker: WireTracker) {
    RED.events.on('view:selection-changed', () => this.followSelection());
    // The sidebar has room for the buttons of only a few of its tabs.
    const opener = el(
      'button',
      { className: 'red-ui-footer-button takt-opener', onclick: () => RED.sidebar.show(TAB_ID) },
      el('i', { className: 'fa fa-heartbeat', ariaHidden: 'true' }),
      ' Signals',
    );
    RED.statusBar.add({ id: TAB_ID, align: 'left', element: $(opener) });
    this.watch = new CellWatch(() => RED.sidebar.show(TAB_ID));
  }

  start(): void {
    addStyles('takt-online-styles', styles);
    const { element: content } = this.sidebar;
    RED.sidebar.addTab({
      id: TAB_ID,
      label: 'signals',
      name: 'Taktline signals',
      iconClass: 'fa fa-heartbeat',
      content,
      pinned: true,
      enableOnEdit: true,
    });
    this.watch.start();
    void this.run(++this.round);
  }

  stop(): void {
    this.round++;
    this.watch.stop();
    RED.sidebar.removeTab(TAB_ID);
  }

  private async run(round: number): Promise<void> {
    while (round === this.round) {
      const isAnswered = document.hidden || (await this.refresh());
      await new Promise((resolve) => setTimeout(resolve, isAnswered ? PAUSE_MS : RETRY_MS));
    }
  }

  private async refresh(): Promise<boolean> {
    const { sidebar } = this;
    const map = this.wireMap();
    const query: OnlineQuery = {
      blocks: sidebar.live.checked ? map.blockIds.slice(0, MAX_BLOCKS_SHOWN) : [],
      cell: sidebar.isOpen() ? sidebar.query(map.runtimeId(this.selectedId)) : undefined,
    };
    let view: OnlineView | undefined;
    let note = map.instanceName === undefined ? '' : `This subflow shows the instance ${map.instanceName}.`;
    try {
      if (query.cell || query.blocks.length > 0) view = await askServer<OnlineView>(VIEW_ROUTE, query);
    } catch (error) {
      note = messageOf(error);
    }
    const blocks = view?.blocks ?? [];
    if (this.hasMarks || blocks.length > 0) drawCanvas(this.wireMap(), new Map(blocks));
    this.hasMarks = blocks.length > 0;
    sidebar.show(view, note);
    return view !== undefined || (!query.cell && query.blocks.length === 0);
  }

  private wireMap(): WireMap {
    const [{ placements }, tabId] = [this.tracker.snapshot(), RED.workspaces.active()];
    const place = `${tabId} ${this.instanceId ?? ''}`;
    if (this.mapped?.placements !== placements || this.mapped.place !== place)
      this.mapped = { map: new WireMap(placements, tabId, this.instanceId), placements, place };
    return this.mapped.map;
  }

  private followSelection(): void {
    const { nodes = [] } = RED.view.selection();
    const node = nodes.length === 1 ? nodes[0] : undefined;
    this.selectedId = node?.id ?? '';
    if (node?.type.startsWith('subflow:')) this.instanceId = node.id;
    if (node?.cell === undefined) return;
    const settings = RED.nodes.node(node.cell)?.settings;
    this.sidebar.choose(isRecord(settings) ? String(settings.name) : DEFAULT_CELL);
  }

  private reveal(runtimeId: string): void {
    const placement: Placement | undefined = this.tracker.snapshot().placements.get(runtimeId);
    this.instanceId = placement?.instances.at(-1)?.id ?? this.instanceId;
    RED.view.reveal(placement?.node.id ?? runtimeId);
  }
}
