// A secret setting is kept in Node-RED's credentials, which are encrypted and never exported. 0.1.0 saved it in the flow.
import type { NodeDescription } from '../../core/block';
import type { Settings } from '../../core/settings';
import { settingsOf, type SavedSettings } from './saved';

/** What Node-RED's editor shows in place of a password that it does not know. */
export const STORED_SECRET = '__PWRD__';

type Described = Pick<NodeDescription, 'settings'> | undefined;

export function secretKeys(description: Described): string[] {
  return Object.entries(description?.settings ?? {}).flatMap(([key, { isSecret }]) => (isSecret ? key : []));
}

/** In the form that `registerType` takes. Undefined if the node has no secrets. */
export function credentialsOf(description: Described): Record<string, { type: 'password' }> | undefined {
  const keys = secretKeys(description);
  return keys.length > 0 ? Object.fromEntries(keys.map((key) => [key, { type: 'password' }])) : undefined;
}

/** The secrets that a node still has in the flow, and its settings without them. Undefined if it has none. */
export function splitSecrets(
  description: Described,
  saved: SavedSettings,
): { secrets: Settings; settings: Settings } | undefined {
  const keys = secretKeys(description);
  const entries = keys.length > 0 ? Object.entries(settingsOf(saved)) : [];
  const secrets = entries.filter(([key, value]) => keys.includes(key) && value !== '' && typeof value !== 'object');
  if (secrets.length === 0) return undefined;
  return {
    secrets: Object.fromEntries(secrets.map(([key, value]) => [key, String(value)])),
    settings: Object.fromEntries(entries.filter(([key]) => !keys.includes(key))),
  };
}

/** The node as its block reads it. A secret that is still in the flow is the newer one. */
export function withSecrets<Saved extends SavedSettings>(
  description: Described,
  saved: Saved,
  stored: Settings = {},
): Saved {
  const keys = secretKeys(description).filter((key) => stored[key] !== undefined);
  if (keys.length === 0) return saved;
  const secrets = {
    ...Object.fromEntries(keys.map((key) => [key, stored[key]])),
    ...splitSecrets(description, saved)?.secrets,
  };
  return { ...saved, settings: { ...settingsOf(saved), ...secrets } };
}
