// The process of one serial line. It ends with its parent.
import { Peer } from '../../common/rpc';
import type { SerialAddress } from '../client';
import type { SerialProcess } from './serial';
import { WireConnection } from './wire';

const connection = new WireConnection(JSON.parse(process.argv[2] ?? '') as SerialAddress);
const served: SerialProcess = {
  send: (request, timeoutMs) => new Promise((resolve) => connection.send(request, timeoutMs, resolve)),
  drop: (failure) => connection.drop(failure),
};

// Ctrl+C, a closed terminal and a service's stop reach this process too, but its parent still has the stop states to write.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
new Peer(
  {
    postMessage: (message) => process.send?.(message),
    on: (event, listener) => process.on(event, listener),
    close: () => process.exit(),
  },
  served,
);
