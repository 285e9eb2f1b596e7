import net from 'node:net';
import { hostAndPort } from '../../../core/addresses';
import { connectProblem } from '../../common/network-errors';
import type { TcpAddress } from '../client';
import type { Medium } from './medium';
import { HEADER_BYTES, MAX_PDU_BYTES } from './pdu';

export function tcpMedium({ host, port }: TcpAddress): Medium {
  const where = hostAndPort(host, port);
  return {
    where,
    problemOf: (error) => connectProblem(where, error),
    open(listener) {
      const socket = net.connect({ host, port, noDelay: true });
      let received: Buffer = Buffer.alloc(0);
      socket.on('error', (error) => listener.lost(error)).on('close', () => listener.lost('closed by the device'));
      socket.on('data', (chunk) => {
        received = received.length === 0 ? chunk : Buffer.concat([received, chunk]);
        while (received.length >= HEADER_BYTES && !socket.destroyed) {
          const pduBytes = received.readUInt16BE(4) - 1;
          if (received.readUInt16BE(2) !== 0 || pduBytes < 1 || pduBytes > MAX_PDU_BYTES)
            return listener.lost('its answer is not Modbus TCP');
          if (received.length < HEADER_BYTES + pduBytes) return;
          const pdu = received.subarray(HEADER_BYTES, HEADER_BYTES + pduBytes);
          const frame = { transaction: received.readUInt16BE(0), unit: received.readUInt8(6), pdu };
          received = received.subarray(HEADER_BYTES + pduBytes);
          listener.frame(frame);
        }
      });
      return {
        send({ transaction, unit, pdu }): void {
          const header = Buffer.alloc(HEADER_BYTES);
          header.writeUInt16BE(transaction);
          header.writeUInt16BE(pdu.length + 1, 4);
          header.writeUInt8(unit, 6);
          socket.write(Buffer.concat([header, pdu]));
        },
        hasNoise: () => received.length > 0,
        end(discard): Promise<void> {
          if (discard && socket.readyState === 'open') socket.resetAndDestroy();
          else socket.destroy();
          return Promise.resolve();
        },
      };
    },
  };
}
