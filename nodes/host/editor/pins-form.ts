import { el, selectOf } from '../../../dashboards/common/dom';
import { quote, within } from '../../core/errors';
import type { Pin } from '../../core/pins';
import { isRecord, own } from '../../core/records';
import { formatValue, isValueType, restValue } from '../../core/values';
import { bindPins, wiresMatching } from '../flow/bindings';
import { checkSignalName, sourceOf } from '../flow/block-spec';
import type { ReadArrivals, ReadBlock } from '../flow/reading';
import type { Binding, SavedBlock } from '../flow/saved';
import { errorOf, numberOrText, prose, textInput } from './controls';
import { expandInDraft, isVariable } from './draft';

/** What is wrong with the constants and signal names that a block's pins were given. */
export function bindingError({ inputs, saved }: ReadBlock): string {
  return errorOf(() => {
    for (const [name, binding] of Object.entries(saved.pins ?? {})) {
      const pin = own(inputs, name);
      if (!pin || (binding.from === 'constant' && isVariable(binding.value))) continue;
      within(`Pin ${quote(name)}`, () => sourceOf(pin, binding, undefined, expandInDraft));
    }
    for (const [name, signal] of Object.entries(saved.writes ?? {})) {
      if (signal !== '') within(`Output ${quote(name)}`, () => checkSignalName(signal, expandInDraft));
    }
  });
}

/** The part of a block's dialog that shows where each input comes from, and which signal each output writes. */
export class PinsForm {
  readonly element = el('div');
  private pins: Record<string, Binding>;
  private writes: Record<string, string>;
  private touched = false;

  constructor(
    private block: ReadBlock,
    private readonly arrivals: ReadArrivals,
    private readonly changed: () => void,
  ) {
    const { pins, writes } = block.saved;
    this.pins = { ...(isRecord(pins) && pins), ...Object.fromEntries(bindPins(block.inputs, pins, arrivals).bindings) };
    this.writes = { ...(isRecord(writes) && writes) };
    this.render();
  }

  /** The settings have changed, and with them perhaps the pins. While they are bad, the last good pins stay. */
  update(block: ReadBlock): void {
    if (!block.settings) return;
    this.block = block;
    this.touched = true;
    this.render();
  }

  result(): Pick<SavedBlock, 'pins' | 'writes'> {
    const { saved, settings, inputs, outputs } = this.block;
    const hasStrays = Object.keys(this.pins).some((name) => !own(inputs, name));
    if (!settings || !(this.touched || hasStrays)) return { pins: saved.pins, writes: saved.writes };
    const writes = Object.entries(this.writes).filter(([name]) => own(outputs, name));
    return {
      pins: Object.fromEntries(Object.entries(this.pins).filter(([name]) => own(inputs, name))),
      writes: writes.length > 0 ? Object.fromEntries(writes) : undefined,
    };
  }

  private render(): void {
    const { inputs, outputs, ports } = this.block;
    const offered = Object.entries(inputs).filter(([, pin]) => !pin.fixed);
    const firstSpare = offered.find(([name, pin]) => pin.interchangeable && !own(this.pins, name))?.[0];
    const shown = offered.filter(([name, pin]) => !pin.interchangeable || own(this.pins, name) || name === firstSpare);
    const outputRows = ports.flatMap((name) => (outputs[name] ? [this.outputRow(name, outputs[name])] : []));
    this.element.replaceChildren(
      section(
        'Inputs',
        ['Pin', 'Comes from', '', ''],
        shown.map(([name, pin]) => this.inputRow(name, pin)),
      ),
      section('Outputs', ['Port', 'Also writes the signal'], outputRows),
    );
  }

  private inputRow(name: string, pin: Pin): HTMLElement {
    const binding = own(this.pins, name) ?? usualBinding(pin);
    const set = (next: Binding | undefined, redraws = false): void => {
      this.pins = Object.fromEntries(Object.entries(this.pins).filter(([other]) => other !== name));
      if (next) this.pins[name] = next;
      this.touched = true;
      if (redraws) this.render();
      this.changed();
    };
    const choices = this.choicesFor(pin, binding);
    const current = binding?.from === 'wire' ? this.wireChoice(binding) : (binding?.from ?? '');
    const source = selectOf(
      [...choices].map(([value, { label }]) => [value, label]),
      current,
    );
    source.ariaLabel = `Source of ${name}`;
    source.oninput = (): void => {
      const chosen = choices.get(source.value)?.binding;
      set(chosen && { ...chosen, ...(binding?.invert && { invert: true }) }, true);
    };

    const invert = el('input', { type: 'checkbox', checked: binding?.invert === true, ariaLabel: `Invert ${name}` });
    const value = binding && valueInput(pin, binding, (edited) => set(withInversion(edited, invert.checked)));
    if (value) value.ariaLabel = `Value of ${name}`;
    invert.oninput = (): void => {
      const latest = own(this.pins, name) ?? binding;
      set(latest && withInversion(latest, invert.checked));
    };
    const canInvert = pin.type === 'bool' && binding !== undefined && binding.from !== 'constant';
    return el(
      'tr',
      {},
      pinHeading(name, pin),
      el('td', { colSpan: value ? 1 : 2 }, source),
      value && el('td', {}, value),
      el('td', {}, canInvert ? el('label', { className: 'takt-invert' }, invert, 'not') : value && pin.unit),
    );
  }

  private wireChoice(binding: Binding & { from: 'wire' }): string {
    const [wire, ...twins] = wiresMatching(this.arrivals.wires, binding);
    return wire && twins.length === 0 ? `wire ${this.arrivals.wires.indexOf(wire)}` : 'lost';
  }

  private choicesFor(pin: Pin, bound: Binding | undefined): Map<string, { label: string; binding?: Binding }> {
    const choices = new Map<string, { label: string; binding?: Binding }>();
    if (!usualBinding(pin)) choices.set('', { label: pin.spare ? 'not used' : 'choose…' });
    if (bound?.from === 'wire' && this.wireChoice(bound) === 'lost')
      choices.set('lost', { label: 'a wire that is gone', binding: bound });
    this.arrivals.wires.forEach(({ type, sourceLabel, binding }, index) => {
      if (type === pin.type)
        choices.set(`wire ${index}`, { label: `wire: ${sourceLabel} › ${binding.output}`, binding });
    });
    if (!isValueType(pin.type)) return choices;
    return choices
      .set('signal', { label: 'signal', binding: { from: 'signal', signal: pin.signal ?? '' } })
      .set('constant', { label: 'constant', binding: { from: 'constant', value: pin.initial ?? restValue(pin.type) } })
      .set('message', { label: 'message', binding: { from: 'message' } });
  }

  private outputRow(name: string, pin: Pin): HTMLElement {
    const signal = textInput(own(this.writes, name) ?? pin.signal, true);
    signal.ariaLabel = `Signal written by ${name}`;
    signal.placeholder = 'none';
    signal.oninput = (): void => {
      this.writes = Object.fromEntries(Object.entries(this.writes).filter(([other]) => other !== name));
      if (signal.value.trim() !== (pin.signal ?? '')) this.writes[name] = signal.value.trim();
      this.touched = true;
      this.changed();
    };
    return el('tr', {}, pinHeading(name, pin), el('td', {}, isValueType(pin.type) && signal));
  }
}

function usualBinding({ signal, initial }: Pin): Binding | undefined {
  if (signal !== undefined) return { from: 'signal', signal };
  return initial === undefined ? undefined : { from: 'constant', value: initial };
}

function withInversion(binding: Binding, invert: boolean): Binding {
  const changed = { ...binding, invert };
  if (!invert) Reflect.deleteProperty(changed, 'invert');
  return changed;
}

function valueInput(pin: Pin, binding: Binding, edited: (binding: Binding) => void): HTMLElement | undefined {
  if (binding.from === 'signal') {
    const input = textInput(binding.signal, true);
    input.oninput = (): void => edited({ from: 'signal', signal: input.value.trim() });
    return input;
  }
  if (binding.from !== 'constant') return undefined;
  const isSwitch = typeof binding.value === 'boolean';
  const input = isSwitch
    ? selectOf(
        ['false', 'true'].map((word) => [word, word]),
        formatValue(binding.value),
      )
    : textInput(binding.value);
  input.oninput = (): void => {
    const typed = pin.type === 'number' ? numberOrText(input.value) : input.value;
    edited({ from: 'constant', value: isSwitch ? input.value === 'true' : typed });
  };
  return input;
}

function pinHeading(name: string, { type, help }: Pin): HTMLElement {
  const hint = el('div', { className: 'takt-hint' }, ...prose(help));
  return el('th', {}, name, el('span', { className: 'takt-type' }, type), hint);
}

function section(title: string, headings: readonly string[], rows: readonly HTMLElement[]): HTMLElement {
  const head = el('thead', {}, el('tr', {}, ...headings.map((heading) => el('th', {}, heading))));
  const table = el(
    'table',
    { className: `takt-table takt-pins takt-${title.toLowerCase()}` },
    head,
    el('tbody', {}, ...rows),
  );
  return el('div', { className: 'takt-section', hidden: rows.length === 0 }, el('h4', {}, title), table);
}
