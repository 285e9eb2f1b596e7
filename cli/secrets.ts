import { catalog } from '../nodes/host/catalog';
import { splitSecrets } from '../nodes/host/flow/secrets';
import { deployFlows, type Embedded } from './node-red';

/** Moves the passwords that are still in the stored flow into Node-RED's credentials. */
export async function moveSecretsToCredentials(lab: Embedded): Promise<void> {
  const { flows } = await lab.RED.runtime.flows.getFlows({});
  const found = flows.map((node) => splitSecrets(catalog.get(node.type), node));
  if (!found.some(Boolean)) return;
  const moved = flows.map((node, index) => {
    const { settings, secrets } = found[index] ?? {};
    return secrets ? { ...node, settings, credentials: secrets } : node;
  });
  await deployFlows(lab, moved, 'nodes');
  // Node-RED has kept the file before as its backup, and replaces that with each save.
  await deployFlows(lab, moved, 'nodes');
}
