import { within } from '../../nodes/core/errors';
import { readText } from '../files';
import { warn } from '../output';

/** Prints the warnings of `read`. They and its errors name the file. */
export function readInput<Content extends { warnings: string[] }>(
  file: string,
  maxMb: number,
  read: (text: string, file: string) => Content,
): Content {
  const text = readText(file, maxMb);
  const content = within(file, () => read(text, file));
  warn(file, content.warnings);
  return content;
}
