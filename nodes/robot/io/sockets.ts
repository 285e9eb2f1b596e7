import type net from 'node:net';
import type { Problem } from '../../core/errors';
import type { Receiver, Stream } from '../protocol/stream';

const MAX_BACKLOG_BYTES = 256 * 1024;
/** A peer that does not take the last bytes within this time never will. */
const LINGER_MS = 500;

/** `receiverFor` may refuse the connection. */
export function streamOver(
  socket: net.Socket,
  receiverFor: (stream: Stream) => Receiver | undefined,
  problemOf: (error: unknown) => Problem,
): Stream {
  let receiver: Receiver | undefined;
  const lose = (error: unknown): void => {
    const told = receiver;
    receiver = undefined;
    told?.closed(problemOf(error));
  };
  const stream: Stream = {
    write(bytes): void {
      if (!socket.writable) return;
      // A scan of the simulator makes several packages, which are worth one call to the system.
      if (socket.writableCorked === 0) {
        socket.cork();
        process.nextTick(() => socket.uncork());
      }
      socket.write(bytes);
    },
    isClogged: () => socket.writableLength > MAX_BACKLOG_BYTES,
    close(): void {
      receiver = undefined;
      // A reset throws away what is unsent, which would otherwise arrive once the cable is back.
      if (socket.connecting) socket.destroy();
      else setTimeout(() => socket.end().destroyed || reset(socket), LINGER_MS).unref();
      if (!socket.destroyed) socket.end();
    },
  };
  socket
    .on('data', (bytes) => receiver?.data(bytes))
    .on('error', lose)
    .on('close', () => lose('closed by the robot'));
  receiver = receiverFor(stream);
  if (!receiver) socket.destroy();
  return stream;
}

function reset(socket: net.Socket): void {
  try {
    socket.resetAndDestroy();
  } catch {
    socket.destroy();
  }
}
