// What the MQTT link needs from Node-RED's side, where its messages arrive.
import { quote } from '../core/errors';
import type { SignalDeclaration } from '../core/program';
import { allows, WITHOUT_LOGIN } from '../core/roles';
import { normalAddress } from '../core/signals';
import { FAREWELL } from '../links/message-link';
import type { BlockNode } from './block-node';
import { nodeById, type Red } from './red';

export const RETAINED_IGNORED =
  'A retained message was ignored, because nobody can tell how old it is. Send to this topic without Retain.';

/** Of Node-RED's `mqtt-broker` node. It is no public interface, so a test guards it. */
interface Broker {
  closeMessage?: { payload?: unknown };
}

/** Why the link may take no messages once there are accounts, if it may not. */
export function missingRole(link: BlockNode, declarations: readonly SignalDeclaration[]): string | undefined {
  const received = Object.values(link.read.outputs).flatMap(({ fromLink, signal }) => (fromLink && signal) || []);
  const guarded = declarations.find(
    ({ name, address, role }) =>
      !allows(WITHOUT_LOGIN, role) &&
      received.some((signal) => signal === name || normalAddress(signal) === normalAddress(address)),
  );
  return (
    guarded &&
    `Messages are ignored: signal ${quote(guarded.name)} takes the ${guarded.role} role, and MQTT has no login. Delete that row, or lower the signal's role in the cell's dialog.`
  );
}

/**
 * A deploy closes the brokers' connections while the cells run on. The close message would tell the other end to stop
 * its outputs. Returns the function that puts the messages back, for the brokers that outlive the deploy.
 */
export function holdFarewells(RED: Red): () => void {
  const held = new Map<Broker, Broker['closeMessage']>();
  RED.nodes.eachNode(({ id, type }) => {
    const broker = type === 'mqtt-broker' ? (nodeById(RED, id) as Broker | null) : null;
    if (!broker || String(broker.closeMessage?.payload).trim().toLowerCase() !== FAREWELL) return;
    held.set(broker, broker.closeMessage);
    broker.closeMessage = undefined;
  });
  return () => {
    for (const [broker, closeMessage] of held) broker.closeMessage = closeMessage;
  };
}
