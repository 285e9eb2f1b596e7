import { setting } from '../core/settings';
import { VALUE_TYPES } from '../core/values';

export const retainSetting = setting.flag({
  label: 'Retain',
  help: 'Keep its state when the cell or Node-RED restarts.',
  initial: false,
});

export const valueTypeOptions = { label: 'Type', help: 'The type of the value.', options: VALUE_TYPES };

export const signalSetting = setting.name({
  label: 'Signal',
  help: 'Its name, such as `feed.belt.run`, or its address. In a subflow, `${NAME}` stands for a variable.',
  suggestsSignals: true,
});

/** In tables, a name with a dot is a signal, and any other name is a pin of the node. */
export function signalIfDotted(name: string): { signal: string; fixed: true } | undefined {
  return name.includes('.') ? { signal: name, fixed: true } : undefined;
}
