import { InputError, within } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import { setting } from '../core/settings';
import { parseValue, PULSE, VALUE_TYPES } from '../core/values';
import { conditionUses, interlocksSetting, labelSetting, requireEnabled, signalSetting, viewControl } from './common';
import type { ControlView } from './common';
import { MAX_COMMAND_AGE_MS } from './protocol';
import type { CellAccess, WidgetDefinition } from './widget';

const whenSet = { action: ['set'] };
const settings = {
  label: labelSetting,
  signal: signalSetting,
  action: setting.choice({
    label: 'On a press',
    help: 'What it does to the signal.',
    options: { pulse: 'pulse it for one scan', set: 'set it to a value', toggle: 'toggle it' },
    initial: 'pulse',
  }),
  valueType: setting.choice({
    label: 'Type',
    help: 'Of the signal.',
    options: VALUE_TYPES,
    initial: 'bool',
    when: whenSet,
  }),
  value: setting.text({ label: 'Value', help: 'What it sets.', initial: 'true', when: whenSet }),
  look: setting.choice({
    label: 'Look',
    help: 'A stop and an emergency button act even if the press arrives late. An emergency button latches.',
    options: { normal: 'normal', main: 'main action', stop: 'stop', emergency: 'emergency' },
    initial: 'normal',
  }),
  confirm: setting.text({ label: 'Question', help: 'If given, it is asked before each press.' }),
  role: commandRoleSetting('operator'),
  interlocks: interlocksSetting,
};

export interface ButtonView extends ControlView {
  /** Only for an emergency button that has a Release. */
  isLatched?: boolean;
}

/** An emergency button that pulsed or toggled would let go by itself, or on a second press. */
export function hasRelease({ look, action }: { look: string; action: string }): boolean {
  return look === 'emergency' && action !== 'set';
}

/** A stop that is wired normally closed starts as true. */
async function releasedValue(cell: CellAccess, signal: string): Promise<boolean> {
  return (await cell.info(signal)).initial === true;
}

export const button: WidgetDefinition<typeof settings> = {
  type: 'takt-button',
  title: 'button',
  icon: 'hand-pointer-o',
  summary: 'A button on a dashboard page that operates a signal, and says why when it is disabled.',
  details: [
    'It needs no wires. The server checks the role and the conditions again for each press, and logs it. One that sets a number or a text is lit while the signal has that value.',
    'An emergency button latches: a further press changes nothing, and its signal is retained through a restart. One that pulses or toggles comes with a Release button. For one that sets a value, add a button that sets the signal back.',
    `A press that takes over ${MAX_COMMAND_AGE_MS / 1000} s to arrive is refused, so that nothing starts long after it was asked for. No button on a page replaces a wired emergency stop.`,
  ],
  settings,
  label: ({ label, signal }) => label || signal,
  check({ action, valueType, value, look, confirm }): void {
    if (action === 'set') within('Value', () => parseValue(valueType, value));
    if (look === 'emergency' && confirm !== '')
      throw new InputError('An emergency button asks nothing. Clear the question.');
  },
  module: 'button',
  height: 0,
  signals: ({ signal, action, valueType, look, interlocks }) => [
    { name: signal, writes: action === 'set' ? valueType : 'bool', latches: look === 'emergency' },
    ...conditionUses(interlocks),
  ],
  async view({ cell, settings: chosen }): Promise<ButtonView> {
    const view = await viewControl(cell(), chosen);
    if (!hasRelease(chosen)) return view;
    return { ...view, isLatched: view.reading.value !== (await releasedValue(cell(), chosen.signal)) };
  },
  actions: {
    press: {
      role: ({ role }) => role,
      describe(_, chosen): string {
        const { action, signal, value } = chosen;
        return hasRelease(chosen) ? `press ${signal}` : `${action} ${signal}${action === 'set' ? ` to ${value}` : ''}`;
      },
      maxAgeMs: ({ look }) => (look === 'stop' || look === 'emergency' ? Infinity : MAX_COMMAND_AGE_MS),
      async run({ cell, settings: chosen }) {
        const { signal, action, valueType, value } = chosen;
        const reading = await requireEnabled(cell(), chosen);
        if (action === 'set') await cell().write(signal, parseValue(valueType, value));
        else if (hasRelease(chosen)) await cell().write(signal, !(await releasedValue(cell(), signal)));
        else await cell().write(signal, action === 'toggle' ? !reading.value : PULSE);
        if (chosen.look !== 'emergency') return;
        // Not even a power cut right now may release it.
        await cell().nextScan();
        await cell().save();
      },
    },
    release: {
      role: ({ role }) => role,
      describe: (_, { signal }) => `release ${signal}`,
      async run({ cell, settings: chosen }) {
        if (!hasRelease(chosen)) throw new InputError('This button has no Release. Reload the page.');
        await cell().write(chosen.signal, await releasedValue(cell(), chosen.signal));
      },
    },
  },
};
