import { catalog } from '../catalog';
import { splitSecrets } from '../flow/secrets';
import { RED } from './red';

/** Takes a password out of a node that is loaded or imported. No export has it then, and the next deploy stores it safely. */
export function moveSecretsToCredentials(): void {
  let hasMoved = false;
  RED.events.on('nodes:add', ({ id }) => {
    const node = RED.nodes.node(id);
    const found = node && splitSecrets(catalog.get(node.type), node);
    if (!found) return;
    const marks = Object.fromEntries(Object.keys(found.secrets).map((key) => [`has_${key}`, true]));
    Object.assign(node, { settings: found.settings, credentials: { ...found.secrets, ...marks }, changed: true });
    hasMoved = true;
  });
  RED.events.on('flows:loaded', () => {
    if (hasMoved) RED.nodes.dirty(true);
    hasMoved = false;
  });
}
