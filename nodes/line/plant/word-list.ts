import { unknownName, within } from '../../core/errors';
import { wordsOf } from '../../core/lists';

/** Reads a setting such as `red, blue` whose words must be among `known`. */
export function parseWordList<Word extends string>(label: string, text: string, known: readonly Word[]): Word[] {
  return within(label, () =>
    wordsOf(text.toLowerCase()).map((word) => {
      const match = known.find((candidate) => candidate === word);
      if (match === undefined) throw unknownName('word', word, known);
      return match;
    }),
  );
}
