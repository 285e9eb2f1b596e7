import { errorMaker, listErrorIds } from '../core/command';

const ERROR_IDS = {
  'not powered': 1,
  'not homed': 2,
  'beyond a limit': 3,
  'axis in error': 4,
  'axis is busy': 5,
  'bad cam': 6,
  'no answer': 7,
};

export const motionError = errorMaker(ERROR_IDS);
export const ERROR_IDS_HELP = `Its \`errorId\`: ${listErrorIds(ERROR_IDS)}.`;
