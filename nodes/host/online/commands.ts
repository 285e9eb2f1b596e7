import type { Origin } from '../../core/actions';
import { InputError, problemOf, quote, unknownName, within } from '../../core/errors';
import { own } from '../../core/records';
import { highestRole, requireRole, type User } from '../../core/roles';
import { describeTimeCommand, parseTimeCommand } from '../../core/time-control';
import { getSignal } from '../../core/signals';
import { parseText, parseValue } from '../../core/values';
import type { Cell } from '../cell/cell';
import type { Host } from '../host';
import type { OnlineCommand } from './protocol';

type Request = Readonly<Record<string, unknown>>;

interface Handler {
  describe(request: Request): string;
  run(cell: Cell, request: Request, user: User, host: Host): Promise<unknown>;
}

const timeControl: Handler = {
  describe: describeTimeCommand,
  run: (cell, request) => cell.tell('time', parseTimeCommand(request)),
};

const HANDLERS: Record<OnlineCommand['action'], Handler> = {
  pause: timeControl,
  resume: timeControl,
  step: timeControl,
  speed: timeControl,
  force: {
    describe: ({ signal, value }) => `force ${quote(signal)} to ${quote(value)}`,
    async run(cell, { signal: name, value }, user) {
      const signal = getSignal(await cell.directory(), parseText(name));
      requireRole(user, highestRole('service', signal.role));
      return cell.tell(
        'force',
        signal.name,
        within(`Signal ${quote(name)}`, () => parseValue(signal.type, value)),
      );
    },
  },
  release: {
    describe: ({ signal }) => (signal === undefined ? 'release all forces' : `release ${quote(signal)}`),
    run: (cell, { signal }) => cell.tell('release', signal === undefined ? undefined : parseText(signal)),
  },
  applyAnyway: {
    describe: () => 'apply a deploy with errors',
    run: (cell, _request, _user, host) => host.applyAnyway(cell),
  },
  reset: { describe: () => 'reset the cell', run: (cell, _request, { name }) => cell.tell('reset', name) },
  record: { describe: () => 'start over and record', run: (cell) => cell.tell('startRecording') },
  saveRecording: {
    describe: () => 'save the recording',
    async run(cell) {
      const run = await cell.tell('stopRecording');
      return (await import('./scenario-text.js')).scenarioText(cell.name, run);
    },
  },
  discardRecording: { describe: () => 'close the recording', run: (cell) => cell.tell('discardRecording') },
};

/** Checks the role, carries the command out, and logs it. */
export async function runOnlineCommand(host: Host, request: Request, origin: Origin): Promise<unknown> {
  const handler = typeof request.action === 'string' ? own(HANDLERS, request.action) : undefined;
  if (!handler) throw new InputError(`Unknown action ${quote(request.action)}. Reload the editor.`);
  const cell = host.cells.get(parseText(request.cell));
  if (!cell) throw unknownName('cell', parseText(request.cell), host.cells.keys());
  const entry = { ...origin, cell: cell.name, command: handler.describe(request) };
  try {
    requireRole(origin.user, 'service');
    cell.requireTurn(origin);
    const result = await handler.run(cell, request, origin.user, host);
    host.access.log.add(entry);
    return result;
  } catch (error) {
    host.access.log.add({ ...entry, refusal: problemOf(error).message });
    throw error;
  }
}
