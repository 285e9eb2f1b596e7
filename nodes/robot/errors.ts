import { CommandError } from '../core/command';
import type { Problem } from '../core/errors';

/** What goes wrong with a robot, under the `errorId` that its nodes give. */
export const FAULTS = {
  safetyStop: {
    id: 1,
    text: 'Protective or safeguard stop',
    remedy: 'Find and remove the cause. Unlock the robot after 5 s, and reset the error.',
  },
  emergencyStop: {
    id: 2,
    text: 'Emergency stop',
    remedy: 'Release the button, power the robot on, and reset the error.',
  },
  linkLost: {
    id: 3,
    text: 'No link to the robot',
    remedy: 'Check its cable and address, and that its services are enabled. Then reset the error.',
  },
  notPowered: {
    id: 4,
    text: 'The robot is not powered',
    remedy: 'Power it on and release its brakes. Then reset the error.',
  },
  notRemote: {
    id: 5,
    text: 'The robot is not in remote control',
    remedy: 'Choose Remote Control at the top right of its pendant. Then reset the error.',
  },
  unknownFunction: {
    id: 6,
    text: 'Unknown function',
    remedy: "Choose another, or add it in the function block's dialog.",
  },
  timeout: {
    id: 7,
    text: 'The robot took too long',
    remedy: 'Look at the robot, and lengthen the timeout if nothing is wrong.',
  },
  programEnded: {
    id: 8,
    text: "The robot's program has ended",
    remedy: 'Mend the script or the target that the message names. Then reset the error.',
  },
  functionFailed: {
    id: 9,
    text: 'A function has failed',
    remedy: 'Look up its code in the script. Then reset the error.',
  },
  inUse: {
    id: 10,
    text: 'An input of the robot is in use',
    remedy: 'Switch off its EtherNet/IP or PROFINET adapter, or close the other client.',
  },
  refused: { id: 11, text: 'The command was refused', remedy: 'The message says why.' },
  stopped: { id: 12, text: 'It was stopped', remedy: 'Start it again.' },
} as const;

export type FaultName = keyof typeof FAULTS;

/** Without a message, it gives the usual cause and remedy. */
export function robotError(name: FaultName, message?: string): CommandError {
  const { id, text, remedy } = FAULTS[name];
  return new CommandError(id, message ?? `${text}. ${remedy}`, text.replace(/^(The|An?) /, '').toLowerCase());
}

export function linkError(problem: Problem | undefined): CommandError {
  return robotError('linkLost', problem?.message);
}

export const ERROR_IDS_HELP =
  'Error ids: 1 protective or safeguard stop, 2 emergency stop, 3 link lost, 4 not powered, 5 not in remote control, 6 unknown function, 7 timeout, 8 program ended, 9 function failed, 10 input in use, 11 refused, 12 stopped, 99 bad input.';
