import { InputError } from '../core/errors';
import { DENIED, type User } from '../core/roles';
import { MAX_USER_NAME_LENGTH, nameKey, type Accounts } from './accounts';
import { isPassword, MAX_PASSWORD_LENGTH, NO_PASSWORD } from './passwords';

/** The summary of the error for too many attempts. */
export const THROTTLED = 'too many attempts';
const WINDOW_MS = 60_000;
const MAX_FAILURES_PER_NAME = 5;
const MAX_FAILURES_PER_ADDRESS = 30;
const MAX_WAITING = 50;

/** Proof that someone knew an account's password. It lapses with that password. */
export interface Grant {
  name: string;
  salt: string;
}

/** Checks passwords, one at a time, and stops listening to whoever keeps guessing. */
export class Verifier {
  /** Only those of the last minute, in which a few hundred checks fit. */
  private failures: { atMs: number; address: string; name: string }[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(
    private readonly accounts: Accounts,
    private readonly monotonicMs: () => number = () => performance.now(),
  ) {}

  async verify(typedName: string, password: string, address: string): Promise<Grant> {
    const name = nameKey(typedName.slice(0, 2 * MAX_USER_NAME_LENGTH));
    this.refuseGuessing(name, address);
    if (this.waiting >= MAX_WAITING) throw new InputError('Too many are logging in at once. Try again.', THROTTLED);
    this.waiting++;
    const checked = this.queue.then(() => this.check(name, password, address)).finally(() => this.waiting--);
    this.queue = checked.catch(() => undefined);
    return checked;
  }

  /** With the role that the account has now. */
  userOf({ name, salt }: Grant): User | undefined {
    const account = this.accounts.all().find((each) => each.name === name);
    return account?.password.salt === salt ? { name, role: account.role } : undefined;
  }

  private async check(name: string, password: string, address: string): Promise<Grant> {
    this.refuseGuessing(name, address);
    const account = this.accounts.find(name);
    const isRight = await isPassword(password.slice(0, MAX_PASSWORD_LENGTH + 1), account?.password ?? NO_PASSWORD);
    if (account && isRight) return { name: account.name, salt: account.password.salt };
    this.failures.push({ atMs: this.monotonicMs(), address, name });
    throw new InputError('The name or the password is wrong. Try again, or ask an admin.', DENIED);
  }

  private refuseGuessing(name: string, address: string): void {
    const nowMs = this.monotonicMs();
    this.failures = this.failures.filter(({ atMs }) => nowMs - atMs < WINDOW_MS);
    const fromThere = this.failures.filter((failure) => failure.address === address);
    const forName = fromThere.filter((failure) => failure.name === name);
    const oldest = forName.at(-MAX_FAILURES_PER_NAME) ?? fromThere.at(-MAX_FAILURES_PER_ADDRESS);
    if (!oldest) return;
    const waitS = Math.ceil((oldest.atMs + WINDOW_MS - nowMs) / 1000);
    throw new InputError(`Too many wrong attempts. Wait ${waitS} s.`, THROTTLED);
  }
}
