// The buttons that a 3D scene shows at its parts.
import { parseCondition } from '../core/conditions';
import { InputError, quote } from '../core/errors';
import { setting } from '../core/settings';
import { PULSE, typeOfValue } from '../core/values';
import { conditionColumns, conditionUses, readSignal, requireType, signalSetting } from './common';
import type { CellAccess, SignalUse } from './widget';

export const keysSetting = setting.table({
  label: 'Buttons',
  help: 'Each part that has some gets a card beside the picture, and a mark in it.',
  maxRows: 24,
  columns: {
    part: setting.name({ label: 'Part', help: 'Of the plant.', weight: 3 }),
    label: setting.text({ label: 'Label', help: 'On the button.', required: true, weight: 2.5 }),
    pulses: { ...signalSetting, label: 'Pulses', help: 'The signal that a press pulses.', weight: 4 },
    signal: { ...conditionColumns.signal, label: 'Lit while', help: 'The signal that shows that the part is there.' },
    is: { ...conditionColumns.is, weight: 2 },
    reason: {
      ...signalSetting,
      label: 'Reason',
      help: 'A text signal. Unless it is empty, it disables the button.',
      weight: 4,
    },
  },
  initial: [],
});

export type Keys = typeof keysSetting.initial;

export interface KeyView {
  isLit: boolean;
  reason: string;
}

export function keyUses(keys: Keys): SignalUse[] {
  return [
    ...conditionUses(keys),
    ...keys.flatMap(({ pulses, reason }): SignalUse[] => [
      { name: pulses, writes: 'bool' },
      { name: reason, check: (signal) => requireType(signal, 'text') },
    ]),
  ];
}

export async function viewKey(cell: CellAccess, key: Keys[number]): Promise<KeyView> {
  const [lit, reason] = await Promise.all([readSignal(cell, key.signal), readSignal(cell, key.reason)]);
  return {
    isLit: lit.quality === 'good' && parseCondition(typeOfValue(lit.value), key.is)(lit.value),
    reason: reason.quality === 'good' ? String(reason.value) : 'Its control does not run',
  };
}

export function keyAt(keys: Keys, index: unknown): Keys[number] | undefined {
  return typeof index === 'number' ? keys[index] : undefined;
}

export async function pressKey(cell: CellAccess, keys: Keys, index: unknown): Promise<void> {
  const key = keyAt(keys, index);
  if (!key) throw new InputError(`There is no button ${quote(index)}. Reload the page.`);
  const { reason } = await viewKey(cell, key);
  if (reason !== '') throw new InputError(`${reason}.`);
  await cell.write(key.pulses, PULSE);
}
