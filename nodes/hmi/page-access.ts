import type { NodeDescription } from '../core/block';
import { commandRoleSetting, roleField } from '../core/roles';

const settings = {
  view: { ...roleField, label: 'To see', help: 'The least role that may open the page.' },
  operate: commandRoleSetting('operator', { label: 'To operate', help: 'The least role that may use its widgets.' }),
};

export const pageAccess: NodeDescription<typeof settings> = {
  type: 'takt-page-access',
  title: 'page access',
  icon: 'lock',
  summary: 'Puts a dashboard page behind the login, or asks a higher role for it.',
  details: [
    'A page with a Taktline widget needs a login without this node, and so does every page under `taktline start`. Use it for a page of your own, or for a service page.',
    'With no page chosen, it holds for all pages. Where several hold, the highest role counts. While its settings are bad, only an admin gets in.',
  ],
  settings,
  label: ({ view, operate }) => `${view} sees, ${operate} operates`,
};
