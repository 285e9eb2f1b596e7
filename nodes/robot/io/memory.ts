// Streams between a cell's robot nodes and a simulator of the same thread. They carry the same bytes as sockets do.
import type { Problem } from '../../core/errors';
import type { Receiver, Service, Stream } from '../protocol/stream';
import type { Simulator } from '../sim/simulator';

/** By the port offset in their dialog. */
export const inMemory = new Map<number, () => Simulator>();

const deliveries: (() => void)[] = [];

/** Between scans: hands over all that was written, and all that this brings about. */
export function deliver(): void {
  for (const delivery of deliveries) delivery();
  deliveries.length = 0;
}

export function later(delivery: () => void): void {
  deliveries.push(delivery);
}

export function dialInMemory(
  simulator: Simulator,
  service: Service,
  client: Receiver,
  lost: (code: string) => Problem,
): Stream {
  const ends: (Receiver | undefined)[] = [client, undefined];
  const streamFrom = (own: 0 | 1): Stream => ({
    write: (bytes) => later(() => ends[1 - own]?.data(bytes)),
    isClogged: () => false,
    close(): void {
      if (!ends[own]) return;
      ends[own] = undefined;
      later(() => ends[1 - own]?.closed(lost('closed by the robot')));
    },
  });
  later(() => {
    ends[1] = simulator.accept(service, streamFrom(1));
    if (!ends[1]) ends[0]?.closed(lost('ECONNREFUSED'));
  });
  return streamFrom(0);
}
