import type { Running } from './compiler';
import { InputError, quote, within } from './errors';
import { writeOf, type Inbox } from './inbox';
import { own } from './records';

/** Hands a message to a command or a pin. Its topic may be left out when only one pin takes messages. */
export function routeMessage(
  { block, definition, spec, inputs, heldSlots }: Running,
  topic: string,
  payload: unknown,
  inbox: Inbox,
): Promise<void> | undefined {
  const named = own(inputs, topic);
  const isCommand = own(definition.commands, topic) !== undefined;
  const isReceived = !isCommand && block.receive !== undefined && (!named || named.fixed === true);
  if (isCommand) block.command?.(topic, payload);
  if (isReceived) block.receive?.(payload);
  if (isCommand || isReceived) return undefined;

  const messagePins = Object.keys(spec.inputs).filter((name) => spec.inputs[name]?.from === 'message');
  const name = named || messagePins.length !== 1 ? topic : (messagePins[0] ?? '');
  const [pin, slot] = [own(inputs, name), heldSlots.get(name)];
  if (pin && slot) {
    const writes = [within(`Pin ${quote(name)}`, () => writeOf(slot, pin.type, payload))];
    if (block.admit) return block.admit(name, () => inbox.add(writes));
    inbox.add(writes);
    return undefined;
  }
  if (pin) throw new InputError(`Pin ${quote(name)} takes no messages. Bind it to "message" in the dialog.`);
  const topics = [...heldSlots.keys(), ...Object.keys(definition.commands ?? {})].join(', ');
  const remedy = topics === '' ? 'Bind a pin to "message" in the dialog' : `Set msg.topic to one of: ${topics}`;
  throw new InputError(`Topic ${quote(topic)} names no pin or command. ${remedy}.`);
}
