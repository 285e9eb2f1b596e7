import { isLoopback } from '../../../core/addresses';
import type { Problem } from '../../../core/errors';
import { OFFLINE, type LinkEnvironment } from '../../common/driver';
import { LOOPBACK } from '../../common/settings';
import type { SerialAddress, TcpAddress } from '../client';
import { EXCEPTION, ModbusException, type Connection, type Reply, type Request, type Responder } from '../protocol';
import { inMemory } from './endpoint';
import { SerialConnection } from './serial';
import { WireConnection } from './wire';

function ask(responder: Responder, request: Request): Reply {
  const { unit, area, address } = request;
  try {
    if ('count' in request) return { values: responder.read(unit, area, address, request.count) };
    if (!responder.supports(area === 'coil' ? 15 : 16)) return { exception: EXCEPTION.function };
    responder.write(unit, area, address, request.values);
    return { values: [] };
  } catch (error) {
    return { exception: error instanceof ModbusException ? error.code : EXCEPTION.failure };
  }
}

/** Reaches a server in memory if there is one, and otherwise by wire, unless this is a check. */
export class ClientConnection implements Connection {
  readonly where: string;
  readonly canOverlap: boolean;
  private readonly wire: Connection;

  /** `portShift` moves only the real port. */
  constructor(
    private readonly address: TcpAddress | SerialAddress,
    private readonly environment: Pick<LinkEnvironment, 'offline'>,
    portShift = 0,
  ) {
    this.wire =
      'port' in address
        ? new WireConnection({ ...address, port: address.port + portShift })
        : new SerialConnection(address);
    this.where = this.wire.where;
    this.canOverlap = this.wire.canOverlap;
  }

  isRemote(): boolean {
    return !this.local();
  }

  send(request: Request, timeoutMs: number, done: (reply: Reply) => void): void {
    const responder = this.local();
    if (responder) done(ask(responder, request));
    else if (this.environment.offline) done({ failure: OFFLINE });
    else this.wire.send(request, timeoutMs, done);
  }

  drop(failure: Problem): void {
    this.wire.drop(failure);
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  private local(): Responder | undefined {
    const { address } = this;
    return 'port' in address && isLoopback(address.host) ? inMemory.get(address.port)?.(LOOPBACK) : undefined;
  }
}
