import { Injectable } from '@nestjs/common';
import { Changes } from '@passgate/changes';
import {
  GatewayError,
  invalidField,
  type AccessToken,
  type Caller,
  type PasswordChange,
  type RequestOf,
  type SignIn,
} from '@passgate/contracts';
import { Database, type User } from '@passgate/database';
import { Keys, SESSION_SECONDS, signSession } from '@passgate/secrets';
import { Recorder } from '@passgate/usage';
import { lockAccounts } from '../lock-accounts';
import { hashPassword, verifyPassword } from '../users/passwords';
import { findCallingUser, findUserByEmail } from '../users/user-row';
import { reviseUser } from '../users/user-writes';
import { Throttle } from './throttle';

type SignInRequest = RequestOf<typeof SignIn.withPassword>;

@Injectable()
export class PasswordSignIn {
  constructor(
    private readonly database: Database,
    private readonly changes: Changes,
    private readonly keys: Keys,
    private readonly recorder: Recorder,
    private readonly throttle: Throttle,
  ) {}

  /** An unknown email, a wrong password and a disabled user get the same answer. */
  async signIn(request: SignInRequest): Promise<AccessToken> {
    const { email, password } = request.input;
    const user = await findUserByEmail(this.database, email);
    const passed = await this.throttle.attempt(email, request.ip, () =>
      verifyPassword(password, user?.is_active ? user.password_hash : null),
    );
    this.note(request, user, passed);
    if (!user || !passed) throw new GatewayError('unauthenticated', 'Invalid email or password.');
    return this.sessionFor(user);
  }

  async changePassword(caller: Caller, input: PasswordChange): Promise<AccessToken> {
    const { email, password_hash: proven } = await findCallingUser(this.database, caller);
    const passed = await this.throttle.attempt(email, caller.ip, () =>
      verifyPassword(input.current_password, proven),
    );
    if (!passed) throw wrongPassword();

    const password_hash = await hashPassword(input.new_password);
    const user = await this.changes.commit(caller, async (tx, record) => {
      await lockAccounts(tx);
      const current = await findCallingUser(tx, caller);
      // An admin who has just replaced a stolen password must not be overruled by the thief.
      if (current.password_hash !== proven) throw wrongPassword();
      return reviseUser({ tx, record }, current, { password_hash }, 'password_changed');
    });
    return this.sessionFor(user);
  }

  private async sessionFor({ uuid, session_epoch }: User): Promise<AccessToken> {
    const access_token = await signSession(this.keys, { userUuid: uuid, epoch: session_epoch });
    return { access_token, expires_in: SESSION_SECONDS };
  }

  /** An email that is no user's is left out, since it may be a password in the wrong field. */
  private note({ ip, userAgent }: SignInRequest, user: User | null, passed: boolean): void {
    const name = user?.email ?? 'unknown';
    this.recorder.note(
      { actor: name, via: null, ip_address: ip, user_agent: userAgent },
      {
        event: passed ? 'auth.signed_in' : 'auth.sign_in_failed',
        severity: passed ? 'info' : 'warn',
        organization_id: user?.organization_id ?? null,
        project_id: null,
        target: name,
      },
    );
  }
}

function wrongPassword(): GatewayError {
  return invalidField('current_password', 'is wrong');
}
