import { OPCUAServer, StatusCodes, UserNameIdentityToken } from 'node-opcua';
import type { OPCUAServerOptions, ServerSecureChannelLayer, ServerSession } from 'node-opcua';
import { Accounts } from '../../../access/accounts';
import { OWNER } from '../../../access/gatekeeper';
import { THROTTLED, Verifier, type Grant } from '../../../access/verifier';
import type { LoggedCommand } from '../../../core/actions';
import { isLoopback } from '../../../core/addresses';
import { problemOf } from '../../../core/errors';
import type { User } from '../../../core/roles';
import type { ServerAddress } from '../server';

type Authorize = Parameters<OPCUAServer['isUserAuthorized']>;

/** A subscription asks for nothing, so its session is also looked at this often. */
const SWEEP_INTERVAL_MS = 200;

export interface LoginSetup extends Pick<ServerAddress, 'anonymous'> {
  dataDir: string;
}

function addressOf(channel: ServerSecureChannelLayer | undefined): string {
  return (channel?.remoteAddress ?? '').replace(/^::ffff:/, '');
}

/** A server whose users are the lab's accounts. A session ends when its account goes. */
export class LoginServer extends OPCUAServer {
  log: ((command: LoggedCommand) => void) | undefined;
  private readonly accounts: Accounts;
  private readonly verifier: Verifier;
  /** Of each session that was let in. An anonymous one has only its address. */
  private readonly identities = new WeakMap<object, { grant?: Grant; address: string }>();
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_INTERVAL_MS).unref();

  constructor(
    options: OPCUAServerOptions,
    private readonly setup: LoginSetup,
  ) {
    const self: { server?: LoginServer } = {};
    super({
      ...options,
      userManager: {
        isValidUserAsync(name, password, done): void {
          void self.server?.logIn(this, name, password).then((isValid) => done(null, isValid));
        },
      },
    });
    self.server = this;
    this.accounts = new Accounts(setup.dataDir);
    this.verifier = new Verifier(this.accounts);
    this.on('request', () => this.sweep());
  }

  userOf(session: object | undefined): User | undefined {
    const identity = session && this.identities.get(session);
    try {
      return identity && (identity.grant ? this.verifier.userOf(identity.grant) : this.anonymousAt(identity.address));
    } catch {
      // The accounts cannot be read. The pages say why.
      return undefined;
    }
  }

  async stop(): Promise<void> {
    clearInterval(this.sweeper);
    await this.shutdown(0);
  }

  protected override isUserAuthorized(...[channel, session, token, done]: Authorize): void {
    if (token instanceof UserNameIdentityToken) return super.isUserAuthorized(channel, session, token, done);
    this.identities.set(session, { address: addressOf(channel) });
    if (this.userOf(session)) super.isUserAuthorized(channel, session, token, done);
    else done(null, false, StatusCodes.BadIdentityTokenRejected);
  }

  private anonymousAt(address: string): User | undefined {
    const { anonymous } = this.setup;
    if (isLoopback(address) && this.accounts.all().length === 0) return OWNER;
    return anonymous === 'refused' ? undefined : { name: '', role: anonymous };
  }

  private async logIn(session: ServerSession, name: string, password: string): Promise<boolean> {
    const address = addressOf(session.channel);
    const via = `OPC UA ${address}`;
    try {
      this.identities.set(session, { address, grant: await this.verifier.verify(name, password, address) });
      this.log?.({ via, user: this.userOf(session), command: 'log in' });
      return true;
    } catch (error) {
      const { summary, message } = problemOf(error);
      if (summary !== THROTTLED) this.log?.({ via, command: 'log in', refusal: message });
      return false;
    }
  }

  private sweep(): void {
    for (const session of this.initialized ? this.engine.getSessions() : []) {
      if (session.status === 'active' && !this.userOf(session))
        this.engine.closeSession(session.authenticationToken, true, 'Forcing');
    }
  }
}
