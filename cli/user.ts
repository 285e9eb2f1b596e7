import { Gatekeeper } from '../nodes/access/gatekeeper';
import { parseRole } from '../nodes/access/web/account-changes';
import { InputError, unknownName } from '../nodes/core/errors';
import { own } from '../nodes/core/records';
import { ROLES, type Role } from '../nodes/core/roles';
import { dataDirIn } from '../nodes/host/folders';
import { EXIT, parseParameters, type Command } from './command';
import { DEFAULT_DATA_FOLDER } from './data-folder';
import { readPassword } from './password-input';

/** Each resolves to what it did, in words. */
const CHANGES: Record<string, (gate: Gatekeeper, name: string, role: () => Role) => Promise<string>> = {
  async add({ accounts }, name, role) {
    await accounts.add(name, role(), await readPassword());
    return `add ${name} as ${role()}`;
  },
  async remove({ accounts }, name) {
    await accounts.remove(name);
    return `remove ${name}`;
  },
  async role({ accounts }, name, role) {
    await accounts.setRole(name, role());
    return `make ${name} ${role()}`;
  },
  async password({ accounts }, name) {
    await accounts.setPassword(accounts.get(name).name, await readPassword());
    return `set the password of ${name}`;
  },
};

function list({ accounts }: Gatekeeper, asJson: boolean): void {
  const users = accounts.all().map(({ name, role }) => ({ name, role }));
  const lines = users.map(({ name, role }) => `${role.padEnd(10)}${name}`);
  console.log(asJson ? JSON.stringify(users) : lines.join('\n') || 'There are no accounts.');
}

export const user: Command = {
  usage: 'user add|role|password|remove NAME [--role ROLE] [--data DIR], or user list [--json], or user log',
  help: `Manages accounts. A change counts at once, also in a lab that is running.
  add, password  read the password from standard input
  log            prints the command log as CSV
  --role         for add and role: ${ROLES.join(', ')}
  --data         the data folder, or your Node-RED user folder (default: ./${DEFAULT_DATA_FOLDER})`,
  async run(parameters) {
    const { values, positionals } = parseParameters({
      args: parameters,
      allowPositionals: true,
      options: {
        role: { type: 'string' },
        data: { type: 'string', default: DEFAULT_DATA_FOLDER },
        json: { type: 'boolean', default: false },
      },
    });
    const [action, name, ...more] = positionals;
    const gate = new Gatekeeper(dataDirIn(values.data), console.error);
    if (action === undefined) throw new InputError(`Say what to do: taktline ${this.usage}`);
    if (action === 'list') list(gate, values.json);
    else if (action === 'log') for await (const lines of gate.log.csv()) process.stdout.write(lines);
    if (action === 'list' || action === 'log') return EXIT.fine;

    const change = own(CHANGES, action);
    if (!change) throw unknownName('action', action, [...Object.keys(CHANGES), 'list', 'log']);
    if (name === undefined || more.length > 0) throw new InputError('Give one user name, in quotes if it has spaces.');
    const command = await change(gate, name, () => {
      if (values.role === undefined)
        throw new InputError(`A role is missing. Give --role with one of: ${ROLES.join(', ')}.`);
      return parseRole(values.role);
    });
    gate.log.add({ via: 'command line', command });
    await gate.log.idle();
    console.log(values.json ? JSON.stringify({ done: command }) : `Done: ${command}.`);
    if (gate.isOpen()) console.error('There are no accounts now, so anyone at this computer may do everything.');
    else if (!gate.accounts.hasAdmin())
      console.error('There is no admin, so nobody can edit flows. Add one with --role admin.');
    return EXIT.fine;
  },
};
