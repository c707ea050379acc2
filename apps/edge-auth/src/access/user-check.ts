import { Injectable } from '@nestjs/common';
import { GatewayError } from '@passgate/contracts';
import { hasRole, type Role } from '@passgate/scopes';
import { Keys, verifySession, type Session } from '@passgate/secrets';
import { APIS, type Visit } from '../routing';
import { Directory } from './directory';
import type { KnownUser } from './identity';
import { assertNotForged, sessionCookie } from './presented';

/** Checks a user's JWT against the user as they are now. */
@Injectable()
export class UserCheck {
  constructor(
    private readonly keys: Keys,
    private readonly directory: Directory,
  ) {}

  async admit(visit: Visit, presented: string | undefined, role: Role): Promise<void> {
    const user = await this.userOf(presented ?? consoleSession(visit));
    if (!hasRole(user.role, role)) {
      throw new GatewayError('forbidden', `This needs the role ${role}; yours is ${user.role}.`);
    }
    visit.identity = { kind: 'user', user, organization: user.organization };
  }

  private async userOf(jwt: string | undefined): Promise<KnownUser> {
    if (jwt === undefined) throw new GatewayError('unauthenticated', 'Missing Bearer token.');
    const session = await verifySession(this.keys, jwt);
    const user = session && (await this.directory.users.get(session.userUuid));
    if (!session || !user?.isActive || hasEnded(session, user)) {
      throw new GatewayError('unauthenticated', 'Invalid or expired session. Sign in again.');
    }
    return user;
  }
}

function hasEnded({ id, epoch }: Session, user: KnownUser): boolean {
  return epoch !== user.sessionEpoch || user.endedSessions.includes(id);
}

/** Only the operator API takes the cookie. */
function consoleSession({ api, method, request }: Visit): string | undefined {
  const jwt = api === APIS.operator ? sessionCookie(request.headers) : undefined;
  if (jwt !== undefined && method !== 'GET') assertNotForged(request.headers);
  return jwt;
}
