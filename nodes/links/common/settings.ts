// The settings and columns that links have in common.
import { InputError, quote } from '../../core/errors';
import { mapRows, onceOnly } from '../../core/lists';
import { setting, type Field } from '../../core/settings';
import { parseName } from '../../core/values';
import { MAX_PORT } from './network-errors';

export const MAX_ROWS = 1000;
export const LOOPBACK = '127.0.0.1';

type Common = Pick<Field, 'label' | 'help' | 'when' | 'weight'>;

/** A text setting with a rule of its own. `check` may tidy the text. */
export function checkedText(options: Common & { initial?: string }, check: (text: string) => string): Field<string> {
  const field = setting.text(options);
  return { ...field, parse: (raw, expand) => check(field.parse(raw, expand)) };
}

export function hostSetting(options: Common): Field<string> {
  return checkedText({ ...options, initial: LOOPBACK }, (host) => {
    if (/^[\w.-]+$/.test(host) || /^[\da-f.]*(:[\da-f.]*){2,}$/i.test(host)) return host;
    throw new InputError(`${quote(host)} is no host; give an IP address or a name, without a port or a protocol.`);
  });
}

export const listenSetting = hostSetting({
  label: 'Listen on',
  help: 'An address of this computer. 127.0.0.1 keeps other computers out; 0.0.0.0 lets the whole network in.',
});

export function portSetting(initial: number, help: string, when?: Field['when']): Field<number> {
  return setting.number({ label: 'Port', help, initial, min: 1, max: MAX_PORT, integer: true, when });
}

export function pollSetting(initial: number, when?: Field['when']): Field<number> {
  const help = 'Between reads. Outputs are written as soon as they change.';
  return setting.number({ label: 'Poll', help, unit: 'ms', initial, min: 0, max: 3_600_000, when });
}

export const timeoutSetting = setting.number({
  label: 'Timeout',
  help: 'Without an answer in this time, its signals turn bad.',
  unit: 'ms',
  initial: 1000,
  min: 20,
  max: 10_000,
});

export const watchdogSetting = setting.number({
  label: 'Watchdog',
  help: 'How long a client that wrote a watched signal may be silent. 0 for no limit.',
  unit: 'ms',
  initial: 2000,
  min: 0,
  max: 3_600_000,
});

export const signalColumn = setting.name({
  label: 'Signal',
  help: "The cell's signal.",
  suggestsSignals: true,
  weight: 5,
});

export const optionalSignalColumn: Field<string> = {
  ...checkedText({ label: 'Signal', help: 'Leave it empty to use a wire instead.', weight: 5 }, (text) =>
    text === '' ? text : parseName(text),
  ),
  placeholder: 'none: use a wire',
  suggestsSignals: true,
};

export const directionColumn = setting.choice({
  label: 'Direction',
  help: 'Read it into the signal, or write the signal to it.',
  options: { read: 'read', write: 'write' },
  initial: 'read',
  weight: 2,
});

export const onStopColumn = setting.choice({
  label: 'On stop',
  help: 'What a written point becomes when the cell stops, or its signal is bad. For a number, off is 0.',
  options: { off: 'off', on: 'on', hold: 'hold' },
  initial: 'off',
  weight: 1.9,
});

export const ACCESS = { read: 'read', write: 'write', watched: 'write, watched', command: 'command' } as const;
export type Access = keyof typeof ACCESS;

export const accessColumn = setting.choice({
  label: 'Access',
  help: 'What clients may do. A watched signal turns bad when its client goes silent. A command is a pulse of one scan.',
  options: ACCESS,
  initial: 'read',
  weight: 3.2,
});

export function requireEachSignalOnce(rows: readonly { signal: string }[]): void {
  const once = onceOnly();
  mapRows('Signals', rows, ({ signal }) => once(`signal "${signal}"`));
}
