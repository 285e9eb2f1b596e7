import type { NodeDescription } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { InputError, quote, within } from '../../core/errors';
import type { Program, SignalDeclaration } from '../../core/program';
import { commandRoleSetting } from '../../core/roles';
import { setting, type SettingsOf } from '../../core/settings';
import { checkStopState, normalAddress } from '../../core/signals';
import { parseValue, restValue, VALUE_TYPES } from '../../core/values';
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
    help: 'What it becomes when its writer stops running.',
    options: { off: 'off', on: 'on', hold: 'hold' },
    initial: 'off',
    weight: 2.4,
  }),
  retain: setting.flag({ label: 'Retain', help: 'Keep its value through a restart.', initial: false, weight: 1.6 }),
  role: commandRoleSetting('operator', {
    help: 'The least role that may write it from a page or over OPC UA.',
    weight: 3,
  }),
};

const cellSettings = {
  name: setting.name({ label: 'Name', help: 'Its retained data and recordings are filed under it.', initial: 'cell' }),
  periodMs: setting.number({
    label: 'Scan period',
    help: 'Every block runs once in it.',
    unit: 'ms',
    initial: 10,
    min: 0.4,
    max: 10_000,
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
    'A deploy changes a cell online: its blocks keep their state and its signals their values. Renaming it makes it a new cell.',
    'It runs in soft real time, and is no safety system.',
  ],
  settings: cellSettings,
};

export type CellSetup = Pick<Program, 'periodUs' | 'seed' | 'signals'> & { name: string };

export function readCell(saved: Pick<SavedSettings, 'version' | 'settings'>): CellSetup {
  const { name, periodMs, seed, signals } = readSettings(cellNode, saved);
  const taken = new Set<string>();
  const declarations = signals.map((row, index) =>
    within(`Signals: row ${index + 1}`, () => declare(row, taken), 'bad setting'),
  );
  return { name, periodUs: Math.round(periodMs * US_PER_MS), seed, signals: declarations };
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
  return { ...row, address, initial: row.initial === '' ? restValue(row.type) : parseValue(row.type, row.initial) };
}
