import { InputError } from '../core/errors';
import { allows, DENIED, WITHOUT_LOGIN, type Role } from '../core/roles';
import type { Accounts } from './accounts';

/** For a protocol that has no login. Throws also while the accounts cannot be read. */
export function requireRoleWithoutLogin(accounts: Accounts, role: Role): void {
  if (allows(WITHOUT_LOGIN, role) || accounts.all().length === 0) return;
  throw new InputError(
    `That takes the ${role} role, and a client without a login is an operator. Use a page or OPC UA, and log in.`,
    DENIED,
  );
}
