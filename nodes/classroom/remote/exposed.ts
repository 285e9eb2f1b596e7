// The table of signals that the lab and a student's workspace both have.
import { within } from '../../core/errors';
import { setting, type SettingsOf } from '../../core/settings';
import { parseValue, restValue, VALUE_TYPES, type Value } from '../../core/values';

export const MAX_EXPOSED = 200;

export const exposedColumns = {
  signal: setting.name({ label: 'Signal', help: 'Its name at both ends.', suggestsSignals: true, weight: 6 }),
  access: setting.choice({
    label: 'Student',
    help: "What the student's flow does with it.",
    options: { read: 'reads', write: 'writes' },
    initial: 'read',
    weight: 2.5,
  }),
  type: setting.choice({ label: 'Type', help: 'Of its value.', options: VALUE_TYPES, initial: 'bool', weight: 3.5 }),
};

export const restColumn = setting.text({
  label: 'At rest',
  help: 'What a written signal becomes between two slots. Empty means false, 0 or no text.',
  inRowsWith: { access: ['write'] },
  weight: 2,
});

export type Exposed = SettingsOf<typeof exposedColumns>;

export function restOf({ type, rest }: Exposed & { rest: string }): Value {
  return rest === '' ? restValue(type) : within('At rest', () => parseValue(type, rest));
}
