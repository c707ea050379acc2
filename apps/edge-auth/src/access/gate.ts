import { Injectable } from '@nestjs/common';
import { GatewayError, notFound } from '@passgate/contracts';
import type { AccessRule } from '@passgate/scopes';
import { isUuid } from '@passgate/validation';
import type { Visit } from '../routing';
import { Directory } from './directory';
import { presentedSecret } from './presented';
import { TokenCheck } from './token-check';
import { UserCheck } from './user-check';

const READING_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** Applies a route's access rule: it gives the visit an identity, or throws. */
@Injectable()
export class Gate {
  constructor(
    private readonly tokens: TokenCheck,
    private readonly users: UserCheck,
    private readonly directory: Directory,
  ) {}

  async admit(visit: Visit, rule: AccessRule): Promise<void> {
    if (rule.by === 'anyone') return;
    const secret = presentedSecret(visit.request.headers);
    if (rule.by === 'token') return this.tokens.admit(visit, secret, rule);

    if (rule.by === 'user') {
      await this.users.admit(visit, secret, rule.role);
    } else if (looksLikeJwt(secret)) {
      const role = READING_METHODS.includes(visit.method) ? 'viewer' : 'admin';
      await this.users.admit(visit, secret, role);
    } else {
      await this.tokens.admit(visit, secret, rule);
    }
    await this.enterOrganization(visit);
  }

  /** `X-Organization-Id` moves a super admin; anyone else may only name their own. */
  private async enterOrganization({ request, identity }: Visit): Promise<void> {
    const named = request.headers['x-organization-id'];
    if (named === undefined || !identity) return;
    if (!isUuid(named)) throw new GatewayError('bad_request', 'X-Organization-Id must be a UUID.');

    const uuid = named.toLowerCase();
    if (uuid === identity.organization.uuid) return;
    if (identity.kind !== 'user' || identity.user.role !== 'super_admin') {
      throw new GatewayError('forbidden', 'Only a super admin may act in another organization.');
    }
    const organization = await this.directory.organizations.get(uuid);
    if (!organization) throw notFound('Organization');
    identity.organization = organization;
  }
}

/** No token holds a dot. */
function looksLikeJwt(secret: string | undefined): boolean {
  return secret?.includes('.') === true;
}
