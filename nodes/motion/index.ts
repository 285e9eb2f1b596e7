import type { Family } from '../core/block';
import { home, power, reset } from './axis/administration';
import { axis } from './axis/block';
import { jog } from './axis/jog';
import { move, moveVelocity, stop } from './axis/moves';
import { camIn } from './cam/cam-in';
import { virtualMaster } from './cam/master';
import { cam } from './cam/block';
import { captureRecorder } from './plant/drive/recorder';
import { simulatedDrive } from './plant/drive/block';
import { guard } from './guard/block';
import { juggler } from './plant/juggler/block';

export const motion: Family = {
  name: 'motion',
  colour: '#a9cdee',
  blocks: [axis, power, home, move, moveVelocity, jog, stop, reset, virtualMaster, cam, camIn, guard],
};

export const motionPlant: Family = {
  name: 'motion plant',
  colour: '#c9c3dd',
  blocks: [simulatedDrive, juggler, captureRecorder],
};
