import { InputError, unknownName } from '../../nodes/core/errors';
import type { Command } from '../command';
import { simRobot } from './robot';
import { simUnipi } from './unipi';

const DEVICES = new Map([
  ['robot', simRobot],
  ['unipi', simUnipi],
]);

export const sim: Command = {
  usage: [...DEVICES.values()].map(({ usage }) => usage).join('\n  taktline '),
  help: [...DEVICES.values()].map(({ help }) => help).join('\n\n'),
  run([name, ...parameters]) {
    if (name === undefined || name.startsWith('-'))
      throw new InputError('Give a device first: taktline sim robot, or taktline sim unipi.');
    const device = DEVICES.get(name.toLowerCase());
    if (!device) throw unknownName('device', name, DEVICES.keys());
    return device.run(parameters);
  },
};
