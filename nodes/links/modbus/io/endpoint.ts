import type { BlockStatus } from '../../../core/block';
import { faultStatus, type LinkEnvironment } from '../../common/driver';
import { listeningStatus, STARTING, UNBOUND, type ServerState } from '../../common/serving';
import type { TcpAddress } from '../client';
import { Listener, type Admit } from './listener';

/** The servers that clients of this thread reach in memory, by the port in their dialog. */
export const inMemory = new Map<number, Admit>();

/** Where a server is reached: on its port, and in memory in a check. A simulator is in memory for its own cell too. */
export class Endpoint {
  private readonly listener: Listener | undefined;

  constructor(
    private readonly address: TcpAddress,
    { offline, portOffset }: LinkEnvironment,
    private readonly admit: Admit,
    private readonly isSimulator: boolean,
  ) {
    this.listener = offline ? undefined : new Listener(address.host, address.port + portOffset, admit);
  }

  async open(): Promise<void> {
    const { port } = this.address;
    if ((this.isSimulator || !this.listener) && !inMemory.has(port)) inMemory.set(port, this.admit);
    await this.listener?.open();
  }

  disconnect(goes: (address: string) => boolean): void {
    this.listener?.disconnect(goes);
  }

  report({ ok, clients }: ServerState, silentClient?: string): void {
    ok.value = (this.listener?.isListening ?? true) && silentClient === undefined;
    clients.value = this.listener?.clientCount ?? 0;
  }

  status(silentClient?: string): BlockStatus {
    const { listener } = this;
    if (!listener) return UNBOUND;
    if (listener.problem) return faultStatus(listener.problem);
    return listener.isListening ? listeningStatus(listener.port, listener.clientCount, silentClient) : STARTING;
  }

  async close(): Promise<void> {
    if (inMemory.get(this.address.port) === this.admit) inMemory.delete(this.address.port);
    await this.listener?.close();
  }
}
