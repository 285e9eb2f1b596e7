import { BAD_INPUT, CommandError, listErrorIds } from '../core/command';
import type { Problem } from '../core/errors';

/** What goes wrong with a robot, under the `errorId` that its nodes give. `brief` is for the help, and the rest for alarms. */
export const ERRORS = {
  safetyStop: {
    id: 1,
    brief: 'protective or safeguard stop',
    text: 'Protective or safeguard stop',
    remedy: 'Find and remove the cause. Unlock the robot after 5 s, and reset the error.',
  },
  emergencyStop: {
    id: 2,
    brief: 'emergency stop',
    text: 'Emergency stop',
    remedy: 'Release the button, power the robot on, and reset the error.',
  },
  linkLost: {
    id: 3,
    brief: 'link lost',
    text: 'No link to the robot',
    remedy: 'Check its cable and address, and that its services are enabled. Then reset the error.',
  },
  notPowered: {
    id: 4,
    brief: 'not powered',
    text: 'The robot is not powered',
    remedy: 'Power it on and release its brakes. Then reset the error.',
  },
  notRemote: {
    id: 5,
    brief: 'not in remote control',
    text: 'The robot is not in remote control',
    remedy: 'Choose Remote Control at the top right of its pendant. Then reset the error.',
  },
  unknownFunction: {
    id: 6,
    brief: 'unknown function',
    text: 'Unknown function',
    remedy: "Choose another, or add it in the function block's dialog.",
  },
  timeout: {
    id: 7,
    brief: 'timeout',
    text: 'The robot took too long',
    remedy: 'Look at the robot, and lengthen the timeout if nothing is wrong.',
  },
  programEnded: {
    id: 8,
    brief: 'program ended',
    text: "The robot's program has ended",
    remedy: 'Mend the script or the target that the message names. Then reset the error.',
  },
  functionFailed: {
    id: 9,
    brief: 'function failed',
    text: 'A function has failed',
    remedy: 'Look up its code in the script. Then reset the error.',
  },
  inUse: {
    id: 10,
    brief: 'input in use',
    text: 'An input of the robot is in use',
    remedy: 'Switch off its EtherNet/IP or PROFINET adapter, or close the other client.',
  },
  refused: { id: 11, brief: 'refused', text: 'The command was refused', remedy: 'The message says why.' },
  stopped: { id: 12, brief: 'stopped', text: 'It was stopped', remedy: 'Start it again.' },
} as const;

type ErrorName = keyof typeof ERRORS;

/** Without a message, it gives the usual cause and remedy. */
export function robotError(name: ErrorName, message?: string): CommandError {
  const { id, text, remedy } = ERRORS[name];
  return new CommandError(id, message ?? `${text}. ${remedy}`, text.replace(/^(The|An?) /, '').toLowerCase());
}

export function linkError(problem: Problem | undefined): CommandError {
  return robotError('linkLost', problem?.message);
}

const ERROR_IDS = Object.fromEntries(Object.values(ERRORS).map(({ brief, id }) => [brief, id]));
export const ERROR_IDS_HELP = `Error ids: ${listErrorIds({ ...ERROR_IDS, 'bad input': BAD_INPUT })}.`;
