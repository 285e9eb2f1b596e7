import { CommandError } from '../core/command';

/** The `errorId` of each, which flows depend on. */
const ERRORS = {
  'not powered': 1,
  'not homed': 2,
  'beyond a limit': 3,
  'axis in error': 4,
  'axis is busy': 5,
  'bad cam': 6,
  'no answer': 7,
};

export const ERRORS_HELP = `Its \`errorId\`: ${Object.entries(ERRORS)
  .map(([summary, id]) => `${id} ${summary}`)
  .join(', ')}.`;

export function motionError(summary: keyof typeof ERRORS, message: string): CommandError {
  return new CommandError(ERRORS[summary], message, summary);
}
