import { drillModel, type DrillRequest } from '../classroom/drill';
import { InputError, quote } from '../core/errors';
import { commandRoleSetting } from '../core/roles';
import type { SettingsOf } from '../core/settings';
import { parseText } from '../core/values';
import { modelAccess } from './model-access';
import type { Request } from './protocol';
import type { WidgetCommand, WidgetDefinition } from './widget';

const settings = { role: commandRoleSetting('operator', { help: 'The least role that may take a drill.' }) };

const drill = modelAccess<DrillRequest>(
  drillModel.name,
  () => new InputError('Its cell has no fault drill node. Add one, and deploy.'),
);

const command = (
  describe: (request: Request) => string,
  make: (request: Request, user: string) => DrillRequest,
): WidgetCommand<SettingsOf<typeof settings>> => ({
  role: ({ role }) => role,
  describe,
  run: ({ cell, user }, request) => drill.command(cell(), make(request, user.name)),
});

/** From the server, and not from the cell's seed, which a student could look up. */
const chance = (): number => (crypto.getRandomValues(new Uint32Array(1))[0] ?? 0) / 2 ** 32;

export const drillPanel: WidgetDefinition<typeof settings> = {
  type: 'takt-drill-panel',
  title: 'drill panel',
  icon: 'stethoscope',
  summary: "Lets a student start and answer the cell's fault drill on a dashboard page.",
  details: [
    'It needs no wires, but a fault drill node in its cell. It lists the latest scores, and gives all of them as CSV. Clearing them takes the service role.',
  ],
  settings,
  module: 'fault-drill',
  height: 0,
  view: ({ cell }) => drill.ask(cell(), { action: 'view' }),
  actions: {
    start: command(
      () => 'start a fault drill',
      () => ({ action: 'start', chance: chance() }),
    ),
    answer: command(
      ({ part, fault }) => `answer the drill with ${quote(fault)} on ${quote(part)}`,
      ({ part, fault }, user) => ({ action: 'answer', user, part: parseText(part), fault: parseText(fault) }),
    ),
    clearResults: {
      ...command(
        () => 'clear the scores of the fault drill',
        () => ({ action: 'clearResults' }),
      ),
      role: () => 'service',
    },
    giveUp: command(
      () => 'give the drill up',
      (_, user) => ({ action: 'giveUp', user }),
    ),
  },
};
