import { createHash, randomBytes } from 'node:crypto';
import { messageOf, problemOf } from '../core/errors';
import type { User } from '../core/roles';
import { Accounts } from './accounts';
import { CommandLog } from './command-log';
import { THROTTLED, Verifier, type Grant } from './verifier';
import { cookieOf, type Visitor } from './visitor';

export const LOGIN_HOURS = 12;
const MAX_LOGINS_PER_ACCOUNT = 100;

/** Whoever sits at a lab that has no accounts. */
export const OWNER: User = { name: '', role: 'admin' };

/** Knows who is behind a request. Nothing is remembered about that, so a logout or a removal counts at once. */
export class Gatekeeper {
  readonly accounts: Accounts;
  readonly log: CommandLog;
  /** Browsers share cookies between ports, so each lab on a computer needs a name of its own. */
  readonly cookieName: string;
  readonly verifier: Verifier;
  private readonly logins = new Map<string, Grant & { untilMs: number }>();
  private lastTrouble = '';

  constructor(
    dataDir: string,
    private readonly warn: (text: string) => void,
    private readonly monotonicMs: () => number = () => performance.now(),
  ) {
    this.accounts = new Accounts(dataDir);
    this.log = new CommandLog(dataDir, warn, monotonicMs);
    this.verifier = new Verifier(this.accounts, monotonicMs);
    this.cookieName = `taktline-${createHash('sha256').update(dataDir).digest('hex').slice(0, 8)}`;
  }

  /** There are no accounts. */
  isOpen(): boolean {
    return this.guarded(() => this.accounts.all().length === 0) ?? false;
  }

  userOf(visitor: Visitor): User | undefined {
    if (visitor.isForeign) return undefined;
    const login = this.logins.get(this.tokenOf(visitor));
    const user = login && this.monotonicMs() < login.untilMs && this.guarded(() => this.verifier.userOf(login));
    return user || (visitor.isLocal && this.isOpen() ? OWNER : undefined);
  }

  /** Resolves to the token that the visitor shows from now on. */
  async logIn(name: string, password: string, { address }: Visitor): Promise<string> {
    const via = `login ${address}`;
    try {
      const grant = await this.verifier.verify(name, password, address);
      const token = randomBytes(32).toString('base64url');
      this.makeRoomFor(grant.name);
      this.logins.set(token, { ...grant, untilMs: this.monotonicMs() + LOGIN_HOURS * 3_600_000 });
      this.log.add({ via, user: this.verifier.userOf(grant), command: 'log in' });
      return token;
    } catch (error) {
      // What is typed as a name is often a password, so only a real name is noted.
      const known = this.guarded(() => this.accounts.find(name)?.name) ?? 'an unknown user';
      if (problemOf(error).summary !== THROTTLED)
        this.log.add({ via, command: `log in as ${known}`, refusal: messageOf(error) });
      throw error;
    }
  }

  logOut(visitor: Visitor): void {
    const user = this.userOf(visitor);
    if (user && this.logins.delete(this.tokenOf(visitor)))
      this.log.add({ via: `login ${visitor.address}`, user, command: 'log out' });
  }

  private tokenOf(visitor: Visitor): string {
    return /^Bearer (.+)/i.exec(visitor.headers.authorization ?? '')?.[1] ?? cookieOf(visitor, this.cookieName) ?? '';
  }

  private makeRoomFor(name: string): void {
    for (const [token, { untilMs }] of this.logins) if (this.monotonicMs() >= untilMs) this.logins.delete(token);
    const own = [...this.logins].filter(([, login]) => login.name === name);
    for (const [token] of own.slice(0, 1 - MAX_LOGINS_PER_ACCOUNT)) this.logins.delete(token);
  }

  /** While the accounts cannot be read, nobody gets in. */
  private guarded<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (messageOf(error) !== this.lastTrouble) this.warn(`Nobody can log in: ${messageOf(error)}`);
      this.lastTrouble = messageOf(error);
      return undefined;
    }
  }
}
