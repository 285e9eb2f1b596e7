import { subcommands } from '../command';
import { simRobot } from './robot';
import { simUnipi } from './unipi';

export const sim = subcommands('sim', 'device', { robot: simRobot, unipi: simUnipi });
