import type { BlockDefinition, NodeDescription } from '../nodes/core/block';
import { portNames, type Pin, type Pins } from '../nodes/core/pins';
import { initialSettings, type Schema } from '../nodes/core/settings';
import { formatValue, isValueType } from '../nodes/core/values';

export interface HelpEntry {
  name: string;
  type: string;
  text: string;
}

/** What the editor's help and the reference docs both say about a node. Texts are Markdown. */
export interface NodeHelp {
  description: NodeDescription;
  sections: { title: 'Inputs' | 'Commands' | 'Outputs' | 'Settings'; entries: HelpEntry[] }[];
}

export function helpFor(description: NodeDescription | BlockDefinition): NodeHelp {
  const sections: NodeHelp['sections'] = [];
  if ('create' in description) {
    const settings = initialSettings(description.settings);
    const commands = Object.entries(description.commands ?? {}).map(([name, text]) => ({ name, type: 'topic', text }));
    sections.push(
      { title: 'Inputs', entries: pinEntries(description.inputs(settings), 'Reads') },
      { title: 'Commands', entries: commands },
      { title: 'Outputs', entries: pinEntries(description.outputs(settings), 'Writes') },
    );
  }
  sections.push({ title: 'Settings', entries: settingEntries(description.settings) });
  return { description, sections: sections.filter(({ entries }) => entries.length > 0) };
}

function pinEntries(pins: Pins, verb: string): HelpEntry[] {
  return portNames(pins).flatMap((name) => {
    const pin = pins[name];
    // Of a run of interchangeable pins, the first says it all.
    if (!pin || (pin.interchangeable && !name.endsWith('1'))) return [];
    return [{ name: pin.interchangeable ? `${name}, …` : name, type: typeOf(pin), text: pin.help + usual(pin, verb) }];
  });
}

function typeOf({ type, unit }: Pick<Pin, 'type' | 'unit'>): string {
  return unit === undefined ? type : `${type}, ${unit}`;
}

function usual({ type, initial, signal }: Pin, verb: string): string {
  if (signal) return ` ${verb} a signal, such as \`${signal}\`.`;
  return initial !== undefined && isValueType(type) ? ` Default: ${formatValue(initial)}.` : '';
}

function settingEntries(schema: Schema, prefix = ''): HelpEntry[] {
  return Object.values(schema).flatMap(({ label, help, kind, unit, range, initial, columns }) => {
    const preset = kind === 'table' || kind === 'code' || initial === '' ? '' : ` Default: ${formatValue(initial)}.`;
    const allowed = range === undefined ? '' : ` Allowed: ${range}.`;
    const entry = { name: prefix + label, type: typeOf({ type: kind, unit }), text: help + allowed + preset };
    return [entry, ...settingEntries(columns ?? {}, `${label}: `)];
  });
}
