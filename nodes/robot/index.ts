import type { Family } from '../core/block';
import { robotDashboard } from './dashboard';
import { robotIo } from './digital-io';
import { robotGripper } from './gripper';
import { robotMove } from './move';
import { robotCall } from './function-block/call';
import { functionBlock } from './function-block/block';
import { robotJog } from './function-block/jog';
import { robotKinematics } from './kinematics/block';
import { simulatedCamera } from './plant/camera';
import { partSensor } from './plant/sensor';
import { simulatedRobot } from './plant/block';
import { workpiece } from './plant/workpiece';
import { poseList } from './pose-list';
import { robotState } from './state';
import { locator } from './vision/block';

export const robot: Family = {
  name: 'robot',
  colour: '#a8d8ea',
  blocks: [
    robotState,
    robotMove,
    robotIo,
    robotDashboard,
    robotGripper,
    functionBlock,
    robotCall,
    robotJog,
    poseList,
    robotKinematics,
    locator,
  ],
};

export const robotPlant: Family = {
  name: 'robot plant',
  colour: '#c9c3dd',
  blocks: [simulatedRobot, workpiece, partSensor, simulatedCamera],
};
