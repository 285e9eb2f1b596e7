import type { BlockStatus } from '../../core/block';
import { messageOf, unknownName } from '../../core/errors';
import type { LinkRequest, Links, LinkView } from '../../core/link';
import { wakeOnLanDriver } from '../../energy/io/wake-on-lan-link';
import type { Link, LinkEnvironment } from '../../links/common/driver';
import { STARTING } from '../../links/common/serving';
import { linkDrivers } from '../../links/drivers';
import { robotDrivers } from '../../robot/io/drivers';

const drivers = [...linkDrivers, ...robotDrivers, wakeOnLanDriver];

function isServer(link: Link): boolean {
  return 'open' in link;
}

/** A cell's links. One that is asked for again lives on through a deploy, with its connection. */
export class LinkSet implements Links {
  /** Resolves when the links that the last deploy ended have closed, and their successors have begun. */
  switched: Promise<unknown> = Promise.resolve();
  private readonly links = new Map<string, Link>();
  /** Those that have begun, each with its first attempt to listen. */
  private readonly active = new Map<Link, Promise<void> | undefined>();
  /** Collected only while the cell stops. */
  private failures: string[] | undefined;

  constructor(private readonly environment: () => LinkEnvironment) {}

  update(requests: ReadonlyMap<string, LinkRequest>): void {
    const ended = [...this.links].flatMap(([key, link]) => {
      if (requests.has(key)) return [];
      this.links.delete(key);
      this.active.delete(link);
      return link;
    });
    const closing = this.closeAll(ended);
    for (const [key, { kind, address, parts }] of requests) {
      const link = this.links.get(key) ?? this.create(kind, address);
      this.links.set(key, link);
      link.configure(parts as [unknown, ...unknown[]]);
    }
    // A successor waits, so that the port is free and no stop state lands on top of what it has written.
    const switched: Promise<unknown> = Promise.allSettled([this.switched, closing]).then(() => {
      if (switched !== this.switched) return;
      for (const link of this.links.values()) if (!this.active.has(link)) this.active.set(link, link.open?.());
    });
    this.switched = switched;
  }

  afterScan(): void {
    if (this.active.size > 0) for (const link of this.active.keys()) link.afterScan();
  }

  awaitsInputs(): boolean {
    return [...this.links.values()].some((link) => link.awaitsInputs?.());
  }

  refresh(): void {
    for (const link of this.links.values()) link.refresh?.();
  }

  troubleOf(key: string): BlockStatus | undefined {
    const link = this.links.get(key);
    if (!link || (link.isRemote() && this.environment().offline)) return undefined;
    const status = link.status();
    // A server that cannot listen makes no value bad. One whose client went silent does.
    return isServer(link) && status.tone === 'fault' ? undefined : status;
  }

  view(key: string): LinkView {
    return {
      status: (): BlockStatus => this.links.get(key)?.status() ?? STARTING,
      isRemote: () => this.links.get(key)?.isRemote() ?? false,
    };
  }

  statuses(): BlockStatus[] {
    return [...this.links.values()].map((link) => link.status());
  }

  /** Resolves when every server listens, or has failed to. */
  async opened(): Promise<void> {
    await this.switched;
    for (const attempt of this.active.values()) await attempt;
  }

  /** Writes the stop states, also those of links that a deploy is still closing. Resolves to what failed, or to ''. */
  async closeClients(): Promise<string> {
    const clients = [...this.links].filter(([, link]) => !isServer(link));
    for (const [key, link] of clients) {
      this.links.delete(key);
      this.active.delete(link);
    }
    this.failures = [];
    await Promise.all([this.switched, this.closeAll(clients.map(([, link]) => link))]);
    return this.failures.join(' ');
  }

  async close(): Promise<void> {
    this.update(new Map());
    await this.switched;
  }

  /** Clients first, so that a simulator in the same cell is still there to take their stop states. */
  private async closeAll(links: readonly Link[]): Promise<void> {
    const report = (error: unknown): void => {
      this.failures?.push(messageOf(error));
      this.environment().warn(messageOf(error));
    };
    for (const group of [links.filter((link) => !isServer(link)), links.filter(isServer)])
      await Promise.all(group.map((link) => link.close().catch(report)));
  }

  private create(kind: string, address: unknown): Link {
    const driver = drivers.find((each) => each.kind === kind);
    if (!driver)
      throw unknownName(
        'link',
        kind,
        drivers.map((each) => each.kind),
      );
    return driver.create(address, this.environment());
  }
}
