import { InputError } from './errors';
import { setting, type Field } from './settings';

/** Each may do all that those before it may. */
export const ROLES = ['viewer', 'operator', 'service', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export interface User {
  /** Empty for someone who needed no login. */
  name: string;
  role: Role;
}

/** Once there are accounts, the most that a client gets whose protocol has no login. */
export const WITHOUT_LOGIN: User = { name: '', role: 'operator' };

/** The summary of the error for a missing role. */
export const DENIED = 'denied';

export function allows(user: Pick<User, 'role'> | undefined, needed: Role): boolean {
  return user !== undefined && ROLES.indexOf(user.role) >= ROLES.indexOf(needed);
}

export function highestRole(...roles: readonly Role[]): Role {
  return ROLES.findLast((role) => roles.includes(role)) ?? 'viewer';
}

export function requireRole(user: User | undefined, needed: Role): asserts user is User {
  if (!user) throw new InputError('You are not logged in. Log in first.', DENIED);
  if (!allows(user, needed))
    throw new InputError(`That takes the ${needed} role, and yours is ${user.role}. Log in as another user.`, DENIED);
}

export const roleField = setting.choice({
  label: 'Role',
  help: 'What an account may do.',
  options: { viewer: 'viewer', operator: 'operator', service: 'service', admin: 'admin' },
  initial: 'viewer',
});

/** The least role for a command. A viewer commands nothing, so that is no option. */
export function commandRoleSetting(
  initial: Exclude<Role, 'viewer'>,
  more: Partial<Pick<Field, 'label' | 'help' | 'weight'>> = {},
): Field<Role> {
  const options = { operator: 'operator', service: 'service', admin: 'admin' };
  return setting.choice({ label: 'Role', help: 'The least role that may use it.', options, initial, ...more });
}
