import type { NodeDescription } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { InputError, quote, within } from '../../core/errors';
import type { Program, SignalDeclaration } from '../../core/program';
import { commandRoleSetting } from '../../core/roles';
import { setting, type SettingsOf } from '../../core/settings';
import { checkStopState, normalAddress } from '../../core/signals';
import { parseValue, restValue, VALUE_TYPES, type Value } from '../../core/values';
import { readSettings } from './reading';
import type { SavedSettings } from './saved';

export const DEFAULT_CELL = 'default';

const signalColumns = {
  name: setting.name({ label: 'Name', help: 'Such as `feed.belt.run`.', weight: 6 }),
  type: setting.choice({ label: 'Type', help: 'Of its value.', options: VALUE_TYPES, initial: 'bool', weight: 4 }),
  address: setting.text({ label: 'Address', help: 'A second name, such as `Q0.1` or `IW272`.', weight: 2.4 }),
  initial: setting.text({ label: 'Initial', help: 'Its value until it is written.', weight: 2 }),
  onStop: setting.choice({
    label: 'On stop',
    help: 'What it holds while it is bad, as when its writer stops running.',
    options: { off: 'off', on: 'on', hold: 'hold' },
    initial: 'off',
    weight: 2.4,
  }),
  retain: setting.flag({ label: 'Retain', help: 'Keep its value through a restart.', initial: false, weight: 1.6 }),
  role: commandRoleSetting('operator', {
    help: 'The least role that may write it from a page or through a server.',
    weight: 3,
  }),
  substitute: {
    ...setting.text({
      label: 'If bad',
      help: 'A value that logic gets, as if it were good, while the signal is bad. Leave it empty unless that is safe.',
      weight: 2,
    }),
    placeholder: 'none',
  },
};

const cellSettings = {
  name: setting.name({
    label: 'Name',
    help: 'Its retained data and recordings are filed under it. Retained data follows when you rename it.',
    initial: 'cell',
  }),
  runs: setting.choice({
    label: 'Runs',
    help: "On the twin, the links to the machine's inputs and outputs are idle. On the machine, the plant parts are idle.",
    options: { auto: 'the twin, if it has one', twin: 'the twin', machine: 'the machine' },
    initial: 'auto',
  }),
  periodMs: setting.number({
    label: 'Scan period',
    help: 'Every block runs once in it.',
    unit: 'ms',
    initial: 10,
    min: 0.4,
    max: 10_000,
  }),
  watchdogMs: setting.number({
    label: 'Watchdog',
    help: 'If a cell with real outputs cannot scan for this long, its outputs take their stop states until a reset.',
    unit: 'ms',
    initial: 5000,
    min: 100,
    max: 600_000,
  }),
  seed: setting.number({
    label: 'Seed',
    help: 'The same seed gives the same simulation.',
    initial: 1,
    min: 0,
    max: 2 ** 32 - 1,
    integer: true,
  }),
  signals: setting.table({
    label: 'Signals',
    help: 'List a signal to give it an address or one of the other properties, or if no block writes it.',
    maxRows: 10_000,
    columns: signalColumns,
    initial: [],
  }),
};

export const cellNode: NodeDescription<typeof cellSettings> = {
  type: 'takt-cell',
  title: 'cell',
  icon: 'microchip',
  summary: 'A soft PLC: its blocks are scanned together, on a thread of their own.',
  details: [
    `A block that names no cell joins one called \`${DEFAULT_CELL}\`, which scans every 10 ms.`,
    'A deploy changes a cell online: its blocks keep their state and its signals their values. A cell with a link to a device does not take a deploy that adds an error: its last good program runs on.',
    'A change between twin and machine restarts the control. Each side keeps its own counts, hours, alarms and forces. Set-points and taught sequences are shared.',
    'It runs in soft real time, and is no safety system.',
  ],
  settings: cellSettings,
};

export type CellSetup = Pick<Program, 'periodUs' | 'watchdogUs' | 'seed' | 'signals'> &
  Pick<SettingsOf<typeof cellSettings>, 'name' | 'runs'>;

export function readCell(saved: Pick<SavedSettings, 'version' | 'settings'>): CellSetup {
  const { name, runs, periodMs, watchdogMs, seed, signals } = readSettings(cellNode, saved);
  const taken = new Set<string>();
  const declarations = signals.map((row, index) =>
    within(`Signals: row ${index + 1}`, () => declare(row, taken), 'bad setting'),
  );
  return {
    name,
    runs,
    periodUs: Math.round(periodMs * US_PER_MS),
    watchdogUs: watchdogMs * US_PER_MS,
    seed,
    signals: declarations,
  };
}

function declare(row: SettingsOf<typeof signalColumns>, taken: Set<string>): SignalDeclaration {
  const address = normalAddress(row.address);
  if (address !== '' && !/^[IQM](\d{1,5}\.[0-7]|[BWD]\d{1,5})$/.test(address)) {
    throw new InputError(`${quote(row.address)} is no address; write one such as I0.1, Q2.7 or IW272.`);
  }
  if (address !== '' && address.includes('.') !== (row.type === 'bool')) {
    throw new InputError(
      `${address} does not suit the type; a bit such as I0.1 is true or false, a word such as IW2 a number.`,
    );
  }
  checkStopState(row.type, row.onStop);
  for (const name of address === '' ? [row.name] : [row.name, address]) {
    if (taken.has(name)) throw new InputError(`${quote(name)} is listed twice; change one.`);
    taken.add(name);
  }
  const valueIn = (label: string, text: string): Value | undefined =>
    text === '' ? undefined : within(label, () => parseValue(row.type, text));
  return {
    ...row,
    address,
    initial: valueIn('Initial', row.initial) ?? restValue(row.type),
    substitute: valueIn('If bad', row.substitute),
  };
}
