import type { PickerEntry } from '../../../core/settings';
import type { Channel } from '../../common/driver';
import { Peer } from '../../common/rpc';
import type { ClientThread } from '../calls';
import type { ConnectionSettings } from '../client';
import { targetOf } from './client-link';
import { CLIENT_THREAD } from './thread';

const TIMEOUT_MS = 10_000;
/** The thread takes a second to load, so it is kept between the clicks in a dialog. */
const KEEP_MS = 60_000;

/** A valid signal name from a variable's name: `"DB1"."Motor speed"` becomes `DB1.Motor_speed`. */
function signalNameOf(name: string): string {
  return name
    .replaceAll('"', '')
    .replace(/[^\p{L}\p{N}_.]+/gu, '_')
    .replace(/^(?!\p{L})/u, 'x')
    .slice(0, 80);
}

/** Lists a server's tree for the editor, one level at a time. */
export class Browser {
  private thread: Peer<ClientThread> | undefined;
  private idle: NodeJS.Timeout | undefined;

  constructor(
    private readonly openThread: (script: string) => Channel,
    private readonly dataDir: string,
  ) {}

  async children(connection: ConnectionSettings, parent: string | undefined): Promise<PickerEntry[]> {
    if (!this.thread || this.thread.isClosed) this.thread = new Peer(this.openThread(CLIENT_THREAD), {});
    clearTimeout(this.idle);
    this.idle = setTimeout(() => this.thread?.close(), KEEP_MS).unref();
    const entries = await this.thread.call('browse', targetOf(connection, this.dataDir, TIMEOUT_MS), parent);
    return entries.map(({ name, nodeId, type }) => ({
      label: name,
      id: nodeId,
      ...(type && { note: type, row: { signal: signalNameOf(name), nodeId, type } }),
    }));
  }
}
