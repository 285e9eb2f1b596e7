// From the rows of a link's table to the pins of its block, and from those to the points of its link.
import type { Block, BlockContext } from '../../core/block';
import type { LinkView } from '../../core/link';
import { pin, type Pin, type Pins } from '../../core/pins';
import type { StopState } from '../../core/program';
import { stopValueOf } from '../../core/signals';
import type { Slot, StoredSlot, Value, ValueType } from '../../core/values';
import type { Points } from './exchange';
import { InputPoint, type Capacity, type OutputPoint } from './points';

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
  capacity?: Capacity;
}

export type PinContext = Pick<BlockContext, 'inputs' | 'outputs' | 'sources'>;

export const okPin = pin.bool('The link is up, and all of its points are good.', { isOnForTwin: true });

export function pinName({ signal, label }: Mapping): string {
  return signal === '' ? label : `signal ${signal}`;
}

/** A row with a signal is bound to it, and any other is a pin to wire. */
export function valuePin({ type, signal, unit }: Mapping, help: string): Pin<Value> {
  return pin.value(type, help, { unit, ...(signal !== '' && { signal, fixed: true }) });
}

/** The block's outputs for what its link reads. */
export function readPins(mappings: readonly Mapping[]): Pins {
  return Object.fromEntries(
    mappings.map((mapping) => [pinName(mapping), { ...valuePin(mapping, 'What was read.'), fromLink: true }]),
  );
}

/** The block's inputs for what its link writes. */
export function writePins(mappings: readonly Mapping[]): Pins {
  return Object.fromEntries(mappings.map((mapping) => [pinName(mapping), valuePin(mapping, 'What to write.')]));
}

export function slotAt<T extends Readonly<Slot>>(slots: Readonly<Record<string, T>>, name: string): T {
  const slot = slots[name];
  if (!slot) throw new Error(`there is no pin "${name}"`);
  return slot;
}

export function inputPoint<At>(mapping: Mapping<At>, { outputs }: PinContext): InputPoint<At> {
  const { at, label, type } = mapping;
  return new InputPoint(at, label, type, slotAt(outputs, pinName(mapping)) as StoredSlot);
}

export function outputPoint<At>(mapping: WrittenMapping<At>, { inputs, sources }: PinContext): OutputPoint<At> {
  const { at, label, key, type, onStop } = mapping;
  const slot = slotAt(inputs, pinName(mapping));
  const stopValue = stopValueOf(type, onStop);
  const byMessage = sources[pinName(mapping)]?.from === 'message';
  return {
    at,
    label,
    key,
    stopValue,
    byMessage,
    wanted: () => (slot.good ? (slot.value as Value) : stopValue),
  };
}

export function mappedPoints<At>(
  read: readonly Mapping<At>[],
  written: readonly WrittenMapping<At>[],
  context: PinContext,
): Points<At> {
  return {
    inputs: read.map((mapping) => inputPoint(mapping, context)),
    outputs: written.map((mapping) => ({
      ...outputPoint(mapping, context),
      echo: new InputPoint(mapping.at, mapping.label, mapping.type),
      capacity: mapping.capacity,
    })),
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
