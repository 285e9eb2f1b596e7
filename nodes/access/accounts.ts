import path from 'node:path';
import { InputError, quote, unknownName } from '../core/errors';
import type { Role, User } from '../core/roles';
import { hashPassword, type PasswordHash } from './passwords';
import { SharedFile } from './shared-file';

export const MAX_USER_NAME_LENGTH = 60;
const MAX_ACCOUNTS = 1000;

export interface Account extends User {
  password: PasswordHash;
}

/** Names that differ only in case or in the spaces around them are one name. */
export function nameKey(name: string): string {
  return name.normalize().trim().toLowerCase();
}

function parseUserName(raw: string): string {
  const name = raw.normalize().trim();
  if (name !== '' && name.length <= MAX_USER_NAME_LENGTH && !/[\p{C}\p{Zl}\p{Zp}]/u.test(name)) return name;
  throw new InputError(`${quote(raw)} is no user name. Give 1 to ${MAX_USER_NAME_LENGTH} visible characters.`);
}

function named(accounts: readonly Account[], name: string): Account | undefined {
  const key = nameKey(name);
  return accounts.find((account) => nameKey(account.name) === key);
}

/** The accounts of a data folder, as they are on the disk right now. */
export class Accounts {
  private readonly file: SharedFile<{ accounts: readonly Account[] }>;

  constructor(dataDir: string) {
    this.file = new SharedFile(path.join(dataDir, 'accounts.json'));
  }

  /** Throws if they cannot be read, which must never pass for there being none. */
  all(): readonly Account[] {
    return this.file.read()?.accounts ?? [];
  }

  find(name: string): Account | undefined {
    return named(this.all(), name);
  }

  get(name: string): Account {
    const account = this.find(name);
    if (account) return account;
    throw unknownName(
      'user',
      name,
      this.all().map((each) => each.name),
    );
  }

  hasAdmin(): boolean {
    return this.all().some(({ role }) => role === 'admin');
  }

  async add(rawName: string, role: Role, password: string): Promise<void> {
    const name = parseUserName(rawName);
    const account = { name, role, password: await hashPassword(password) };
    await this.change((accounts) => {
      if (named(accounts, name)) throw new InputError(`User ${quote(name)} exists already. Choose another name.`);
      if (accounts.length >= MAX_ACCOUNTS) throw new InputError(`There are ${MAX_ACCOUNTS} accounts. Remove some.`);
      return [...accounts, account];
    });
  }

  remove(name: string): Promise<void> {
    return this.replace(name, () => []);
  }

  setRole(name: string, role: Role): Promise<void> {
    return this.replace(name, (account) => [{ ...account, role }]);
  }

  /** This ends the account's logins. */
  async setPassword(name: string, plain: string): Promise<void> {
    const password = await hashPassword(plain);
    await this.replace(name, (account) => [{ ...account, password }]);
  }

  private replace(name: string, successors: (account: Account) => Account[]): Promise<void> {
    return this.change((accounts) => {
      const key = nameKey(this.get(name).name);
      return accounts.flatMap((account) => (nameKey(account.name) === key ? successors(account) : account));
    });
  }

  private change(edit: (accounts: readonly Account[]) => readonly Account[]): Promise<void> {
    return this.file.change((data) => ({ ...data, accounts: edit(data?.accounts ?? []) }));
  }
}
