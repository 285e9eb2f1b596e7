import type { Driver } from '../../links/common/driver';
import { robotDriver } from './client-link';
import { pictureDriver } from './picture-link';
import { robotSimulatorDriver } from './simulator-link';

export const robotDrivers: readonly Driver[] = [robotDriver, robotSimulatorDriver, pictureDriver];
