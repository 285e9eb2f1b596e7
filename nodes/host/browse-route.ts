import { InputError, messageOf } from '../core/errors';
import { isRecord, mapValues } from '../core/records';
import { parseSettings, type PickerReply, type Settings } from '../core/settings';
import { BROWSE_ROUTE, connectionSettings } from '../links/opcua/client';
import { Browser } from '../links/opcua/io/browser';
import { STORED_SECRET } from './flow/secrets';
import type { Host } from './host';
import type { Red } from './red';
import { openChannel } from './side-threads';

const MAX_REQUESTS = 4;

/** Lets the dialog of an OPC UA client browse its server. It takes the right to deploy, which could connect anyway. */
export function serveBrowsing(RED: Red, host: Host): void {
  const browser = new Browser(
    (script) => openChannel((port) => host.threads.connect(script, port)),
    host.options.dataDir,
  );
  let underWay = 0;

  async function browse(body: unknown): Promise<PickerReply> {
    try {
      if (++underWay > MAX_REQUESTS) throw new InputError('Too many requests at once. Wait for the replies.');
      if (!isRecord(body) || !isRecord(body.settings)) throw new InputError('Send the settings as JSON.');
      const { settings, id, parent } = body;
      const expand = host.blockNodes.get(String(id))?.expand ?? refuseVariables;
      const stored = RED.nodes.getCredentials(String(id)) as Settings | undefined;
      const connection = parseSettings(
        connectionSettings,
        mapValues(connectionSettings, ({ isSecret }, key) =>
          isSecret && settings[key] === STORED_SECRET ? stored?.[key] : settings[key],
        ),
        expand,
      );
      return { entries: await browser.children(connection, typeof parent === 'string' ? parent : undefined) };
    } catch (error) {
      return { error: messageOf(error) };
    } finally {
      underWay--;
    }
  }

  RED.httpAdmin.post(`/${BROWSE_ROUTE}`, RED.auth.needsPermission('flows.write'), (request, response) => {
    // Only JSON: another site's form can post here, but cannot post that.
    void browse(request.is('json') ? request.body : undefined).then((reply) => response.json(reply));
  });
}

function refuseVariables(text: string): string {
  if (text.includes('${')) throw new InputError('a variable has no value until the node is deployed; deploy it first.');
  return text;
}
