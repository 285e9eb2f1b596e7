import { defineDriver } from '../../common/driver';
import { Endpoint } from '../../modbus/io/endpoint';
import type { Responder } from '../../modbus/protocol';
import { simulatorLink } from '../simulator';

export const simulatorDriver = defineDriver(simulatorLink, (address, environment) => {
  let device: Responder | undefined;
  const endpoint = new Endpoint(address, environment, () => device, true);
  return {
    configure([newest]): void {
      device = newest;
    },
    open: () => endpoint.open(),
    afterScan: () => undefined,
    status: () => endpoint.status(),
    isRemote: () => false,
    close: () => endpoint.close(),
  };
});
