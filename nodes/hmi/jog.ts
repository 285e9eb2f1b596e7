import { InputError, quote } from '../core/errors';
import { HOLD_MS, type HoldRequest } from '../core/hold';
import { commandRoleSetting, type Role } from '../core/roles';
import type { SettingsOf } from '../core/settings';
import { parseText } from '../core/values';
import { conditionUses, interlocksSetting, labelSetting, requireEnabled, signalSetting, viewControl } from './common';
import type { Request } from './protocol';
import type { WidgetContext, WidgetDefinition } from './widget';

/** A finger may have left the button by the time a slower start arrives. */
const MAX_START_AGE_MS = 400;

const settings = {
  label: labelSetting,
  signal: signalSetting,
  role: commandRoleSetting('operator'),
  interlocks: interlocksSetting,
};

type Chosen = SettingsOf<typeof settings>;

const role = (chosen: Chosen): Role => chosen.role;

async function hold(context: WidgetContext<Chosen>, phase: HoldRequest['phase'], { press }: Request): Promise<boolean> {
  const { cell, settings: chosen, user } = context;
  if (phase !== 'end') await requireEnabled(cell(), chosen);
  // With the name in it, nobody can keep up another's press.
  return cell().hold({ phase, signal: chosen.signal, press: JSON.stringify([user.name, parseText(press)]) });
}

export const jog: WidgetDefinition<typeof settings> = {
  type: 'takt-jog',
  title: 'jog button',
  icon: 'arrows-h',
  summary: 'A hold-to-run button on a dashboard page: its signal is true only while it is held.',
  details: [
    `Hold it with the left mouse button, a finger, Space or Enter. The page keeps telling the cell so, and the cell ends the jog ${HOLD_MS} ms after the last word, whether the pointer, the tab or the connection went. It never starts again without a new press.`,
    'One user holds a signal at a time. It is no enabling switch in the sense of a safety standard.',
  ],
  settings,
  label: ({ label, signal }) => label || signal,
  module: 'jog',
  height: 0,
  signals: ({ signal, interlocks }) => [
    {
      name: signal,
      writes: 'bool',
      check({ retain }): void {
        if (retain)
          throw new InputError(
            `Signal ${quote(signal)} is retained, so a jog could outlast a power cut. Clear Retain in the cell's dialog.`,
            'signal is retained',
          );
      },
    },
    ...conditionUses(interlocks),
  ],
  view: ({ cell, settings: chosen }) => viewControl(cell(), chosen),
  actions: {
    start: {
      role,
      describe: (_, { signal }) => `jog ${signal}`,
      maxAgeMs: () => MAX_START_AGE_MS,
      run: (context, request) => hold(context, 'start', request),
    },
    renew: { role, run: (context, request) => hold(context, 'renew', request) },
    end: { role, maxAgeMs: () => Infinity, run: (context, request) => hold(context, 'end', request) },
  },
};
