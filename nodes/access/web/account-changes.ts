import { InputError, messageOf, quote, within } from '../../core/errors';
import { own } from '../../core/records';
import { roleField, type Role, type User } from '../../core/roles';
import type { Accounts } from '../accounts';
import type { Gatekeeper } from '../gatekeeper';
import type { Form } from './form';

export function parseRole(raw: string): Role {
  return within('Role', () => roleField.parse(raw, String));
}

export function confirmedPassword(form: Form): string {
  if (form('password') !== form('again')) throw new InputError('The two passwords differ. Type them again.');
  return form('password');
}

/** On a page, nobody can lock all admins out. The command line can, since it can also let them in again. */
function keepAnAdmin(accounts: Accounts, name: string): void {
  const leaving = accounts.get(name).name;
  if (!accounts.all().some((account) => account.role === 'admin' && account.name !== leaving))
    throw new InputError(`${quote(leaving)} is the only admin. Make another one first.`);
}

/** Each says what it will do, and does it. */
const CHANGES: Record<string, (accounts: Accounts, name: string, form: Form) => [string, () => Promise<void>]> = {
  add: (accounts, name, form) => [
    `add ${name} as ${form('role')}`,
    () => accounts.add(name, accounts.all().length === 0 ? 'admin' : parseRole(form('role')), confirmedPassword(form)),
  ],
  role: (accounts, name, form) => [
    `make ${name} ${form('role')}`,
    () => {
      if (parseRole(form('role')) !== 'admin') keepAnAdmin(accounts, name);
      return accounts.setRole(name, parseRole(form('role')));
    },
  ],
  password: (accounts, name, form) => [
    `set the password of ${name}`,
    () => accounts.setPassword(name, form('password')),
  ],
  remove: (accounts, name) => [
    `remove ${name}`,
    () => {
      keepAnAdmin(accounts, name);
      return accounts.remove(name);
    },
  ],
};

/** Carries out and logs what an admin has posted. Resolves to what was done, in words. */
export async function changeAccounts(
  { accounts, log }: Gatekeeper,
  form: Form,
  user: User,
  via: string,
): Promise<string> {
  const change = own(CHANGES, form('action'));
  if (!change) throw new InputError(`Unknown action ${quote(form('action'))}. Reload the page.`);
  const [command, run] = change(accounts, form('name'), form);
  try {
    await run();
    log.add({ via, user, command });
    return command;
  } catch (error) {
    log.add({ via, user, command, refusal: messageOf(error) });
    throw error;
  }
}
