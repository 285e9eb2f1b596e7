import { defineBlock } from '../core/block';
import { InputError, quote } from '../core/errors';
import { checkedText } from '../links/common/settings';

/** It is a file's name too. */
export function parseExerciseName(name: string): string {
  if (/^[a-z0-9][a-z0-9_-]{0,59}$/i.test(name)) return name;
  throw new InputError(`${quote(name)} is no name of an exercise; use up to 60 letters, digits, - or _.`);
}

const nameSetting = checkedText(
  { label: 'Exercise', help: 'The name of its files.', initial: '01-start-stop' },
  parseExerciseName,
);

export const exercise = defineBlock({
  type: 'takt-exercise',
  title: 'exercise',
  icon: 'graduation-cap',
  summary: 'Marks the tab on which a student solves an exercise. Its button checks the solution.',
  details: [
    "Check runs what is in the editor now, deployed or not, against the exercise's own plant and requirements. Each passes or fails, and a failure comes with a hint and a timing diagram.",
    'To hand the solution in, export this tab or all flows.',
  ],
  settings: { exercise: nameSetting },
  label: ({ exercise: name }) => `Check ${name}`,
  startsFlow: true,
  inputs: () => ({}),
  outputs: () => ({}),
  create: () => ({ step: () => undefined, status: () => ({ text: 'press the button', tone: 'off' }) }),
});
