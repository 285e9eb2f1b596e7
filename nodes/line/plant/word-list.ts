import { unknownName, within } from '../../core/errors';

/** Reads a setting such as `red, blue` whose words must be among `known`. */
export function parseWordList<Word extends string>(label: string, text: string, known: readonly Word[]): Word[] {
  const words = text.toLowerCase().split(/[\s,;]+/);
  return within(label, () =>
    words
      .filter((word) => word !== '')
      .map((word) => {
        const match = known.find((candidate) => candidate === word);
        if (match === undefined) throw unknownName('word', word, known);
        return match;
      }),
  );
}
