import { errorMaker, listErrorIds } from '../core/command';

/** Those below 10 are an axis's. */
const ERROR_IDS = {
  'bad program': 10,
  'no acknowledgement': 11,
  'function failed': 12,
  'tool limit': 13,
  'bad parameter': 14,
  'no work found': 15,
  'switch is stuck': 16,
  'spindle fault': 17,
};

export const cncError = errorMaker(ERROR_IDS);
export const ERROR_IDS_HELP = `\`errorId\` is an axis's, or ${listErrorIds(ERROR_IDS)}.`;
