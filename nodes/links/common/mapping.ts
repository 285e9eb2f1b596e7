// From the rows of a link's table to the pins of its block, and from those to the points of its link.
import type { Block, BlockContext } from '../../core/block';
import type { LinkView } from '../../core/link';
import { pin, type Pin, type Pins } from '../../core/pins';
import type { StopState } from '../../core/program';
import { stopValueOf } from '../../core/signals';
import type { Slot, Value, ValueType } from '../../core/values';
import type { Points } from './exchange';
import { InputPoint, type OutputPoint } from './points';

export interface Mapping<At = unknown> {
  at: At;
  /** How errors name it. Without a signal, also the name of its pin. */
  label: string;
  signal: string;
  type: ValueType;
  unit?: string;
}

export interface WrittenMapping<At = unknown> extends Mapping<At> {
  key: string;
  onStop: StopState;
}

export type PinContext = Pick<BlockContext, 'inputs' | 'outputs' | 'sources'>;

export const okPin = pin.bool('The link is up, and all of its points are good.');

export function pinName({ signal, label }: Mapping): string {
  return signal === '' ? label : `signal ${signal}`;
}

function qualityName(mapping: Mapping): string {
  return `${pinName(mapping)} good`;
}

/** A row with a signal is bound to it, and any other is a pin to wire. */
export function valuePin({ type, signal, unit }: Mapping, help: string): Pin<Value> {
  return pin.value(type, help, { unit, ...(signal !== '' && { signal, fixed: true }) });
}

/** The block's outputs for what its link reads. */
export function readPins(mappings: readonly Mapping[]): Pins {
  return Object.fromEntries(
    mappings.flatMap((mapping): [string, Pin][] => [
      [pinName(mapping), { ...valuePin(mapping, 'What was read.'), goodWhen: qualityName(mapping) }],
      [qualityName(mapping), pin.bool('Its quality.', { fixed: true })],
    ]),
  );
}

/** The block's inputs for what its link writes. */
export function writePins(mappings: readonly Mapping[]): Pins {
  const pins: Record<string, Pin> = {};
  for (const mapping of mappings) {
    const { signal } = mapping;
    pins[pinName(mapping)] = valuePin(mapping, 'What to write.');
    if (signal !== '')
      pins[qualityName(mapping)] = pin.bool('Its quality.', { signal, fixed: true, readsQuality: true });
  }
  return pins;
}

export function slotAt<T extends Readonly<Slot>>(slots: Readonly<Record<string, T>>, name: string): T {
  const slot = slots[name];
  if (!slot) throw new Error(`there is no pin "${name}"`);
  return slot;
}

export function inputPoint<At>(mapping: Mapping<At>, { outputs }: PinContext): InputPoint<At> {
  const { at, label, type } = mapping;
  return new InputPoint(at, label, type, slotAt(outputs, pinName(mapping)), slotAt(outputs, qualityName(mapping)));
}

export function outputPoint<At>(mapping: WrittenMapping<At>, { inputs, sources }: PinContext): OutputPoint<At> {
  const { at, label, key, type, onStop } = mapping;
  const [value, quality] = [slotAt(inputs, pinName(mapping)), inputs[qualityName(mapping)]];
  const stopValue = stopValueOf(type, onStop);
  const byMessage = sources[pinName(mapping)]?.from === 'message';
  return {
    at,
    label,
    key,
    stopValue,
    byMessage,
    wanted: () => (quality?.value === false ? stopValue : (value.value as Value)),
  };
}

export function mappedPoints<At>(
  read: readonly Mapping<At>[],
  written: readonly WrittenMapping<At>[],
  context: PinContext,
): Points<At> {
  return {
    inputs: read.map((mapping) => inputPoint(mapping, context)),
    outputs: written.map((mapping) => outputPoint(mapping, context)),
  };
}

/** The block of a link that polls or subscribes. The link does the work; this only sums up how it goes. */
export function clientBlock(link: LinkView, { inputs, outputs }: Points<unknown>, ok: Slot): Block & LinkView {
  return {
    step(): void {
      ok.value = inputs.every(isRead) && outputs.every(isWritten);
    },
    status: () => link.status(),
    isRemote: () => link.isRemote(),
  };
}

function isRead(input: InputPoint): boolean {
  return input.good;
}

function isWritten(output: OutputPoint): boolean {
  return output.delivery?.good === true;
}
