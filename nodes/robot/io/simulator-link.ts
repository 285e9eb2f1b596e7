import type { BlockStatus } from '../../core/block';
import { defineDriver, faultStatus } from '../../links/common/driver';
import { STARTING } from '../../links/common/serving';
import { simulatorLink } from '../plant/block';
import { PORTS } from '../protocol/stream';
import type { Simulator } from '../sim/simulator';
import { deliver, inMemory } from './memory';
import { Servers } from './servers';

export const robotSimulatorDriver = defineDriver(simulatorLink, ({ host, portOffset }, environment) => {
  const offset = portOffset + environment.portOffset;
  let simulator: Simulator | undefined;
  let isOpen = false;
  let servers: Servers | undefined;
  const current = (): Simulator => {
    if (!simulator) throw new Error('the link has no simulator');
    return simulator;
  };
  return {
    configure([newest]): void {
      if (simulator !== newest) simulator?.disconnect();
      simulator = newest;
    },
    async open(): Promise<void> {
      isOpen = true;
      if (!inMemory.has(portOffset)) inMemory.set(portOffset, current);
      if (!environment.offline) await (servers = new Servers(host, offset, current)).open();
    },
    afterScan: deliver,
    status(): BlockStatus {
      if (!isOpen) return STARTING;
      if (servers?.problem) return faultStatus(servers.problem);
      if (inMemory.get(portOffset) !== current)
        return faultStatus({
          summary: 'offset in use',
          message: `Another simulated robot has the port offset ${portOffset}. Give each its own.`,
        });
      const { clientCount } = current();
      const ports = servers
        ? `RTDE on ${PORTS.rtde + offset}${servers.lacksGripper ? ', no gripper port' : ''}`
        : 'in memory';
      return {
        text: `${ports}, ${clientCount} connection${clientCount === 1 ? '' : 's'}`,
        tone: clientCount > 0 ? 'on' : 'off',
      };
    },
    isRemote: () => false,
    async close(): Promise<void> {
      if (inMemory.get(portOffset) === current) inMemory.delete(portOffset);
      simulator?.disconnect();
      deliver();
      await servers?.close();
    },
  };
});
