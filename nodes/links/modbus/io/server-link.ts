import { defineDriver } from '../../common/driver';
import { WriteGate } from '../../common/write-gate';
import { clientFilter } from '../allowed-clients';
import type { Responder } from '../protocol';
import { modbusServerLink, type ServerPart } from '../server';
import { SignalMap } from '../signal-map';
import { Endpoint } from './endpoint';
import { WRITE_FUNCTIONS } from './pdu';

export const modbusServerDriver = defineDriver(modbusServerLink, (address, environment) => {
  const gate = new WriteGate('Modbus', environment);
  let part: ServerPart;
  let map: SignalMap;
  let allows: (client: string) => boolean;

  function admit(client: string): Responder | undefined {
    if (!allows(client)) return undefined;
    return {
      supports: (code) => !(part.readOnly && WRITE_FUNCTIONS.includes(code)),
      read(_unit, area, start, count): number[] {
        gate.heard(client);
        return map.read(area, start, count);
      },
      write(_unit, area, start, values): void {
        gate.heard(client);
        map.write(client, area, start, values);
      },
    };
  }

  const endpoint = new Endpoint(address, environment, admit, false);
  return {
    configure([newest]): void {
      part = newest;
      map = new SignalMap(part.points, environment.cell.signals, gate, (text) => environment.warn(text));
      gate.checkSignals(part.points);
      allows = clientFilter(part.allowedClients);
      endpoint.disconnect((client) => !allows(client));
    },
    open: () => endpoint.open(),
    afterScan(): void {
      for (const client of gate.afterScan(part.watchdogMs)) {
        // If it comes back, having to connect again tells it to write all of its outputs again.
        endpoint.disconnect((other) => other === client);
      }
      endpoint.report(part.state, gate.silentClient);
    },
    status: () => endpoint.status(gate.silentClient),
    isRemote: () => false,
    close(): Promise<void> {
      gate.close();
      return endpoint.close();
    },
  };
});
