import { Injectable } from '@nestjs/common';
import { GatewayError } from '@passgate/contracts';
import { hasScope, type ProjectType, type Surface, type TokenRule } from '@passgate/scopes';
import { prefixOfToken } from '@passgate/secrets';
import type { Visit } from '../routing';
import { AuthFailures, type FailureEvent } from './auth-failures';
import { Directory } from './directory';
import { KnownTokens, type KnownToken } from './known-tokens';

const INVALID = 'Invalid or revoked token.';

const ROUTE_OF_TYPE: Record<ProjectType, string> = {
  ai_wrapper: 'POST /api/{uuid}/v1/chat/completions',
  ai_gateway: 'POST /api/{uuid}/{slug}',
  api_gateway: '/api/{uuid}/proxy/{slug}/…',
  mcp_gateway: 'POST /api/{uuid}/mcp',
};

const SURFACE_NAMES: Record<Surface, string> = {
  management_api: 'The Management API',
  mcp_control_plane: 'The MCP control plane',
};

/** Checks, in this order: the token, its scope, its project, and the route's switch. */
@Injectable()
export class TokenCheck {
  constructor(
    private readonly tokens: KnownTokens,
    private readonly directory: Directory,
    private readonly failures: AuthFailures,
  ) {}

  async admit(
    visit: Visit,
    plaintext: string | undefined,
    { scope, surface, projectTypes }: Partial<Omit<TokenRule, 'by'>>,
  ): Promise<void> {
    if (plaintext === undefined) throw this.unknown(visit, 'Missing Bearer token.');
    if (!prefixOfToken(plaintext)) throw this.unknown(visit, 'Invalid token format.');
    const token = await this.tokens.find(plaintext);
    const project = token && (await this.directory.projectsById.get(token.projectId));
    if (!token || !project) throw this.unknown(visit, INVALID);
    this.assertUsable(visit, token);

    if (scope && !hasScope(token.scopes, scope)) {
      const held = token.scopes.join(', ') || 'none';
      throw this.forbid(visit, token, `Missing required scope: '${scope}'. Token has: ${held}.`);
    }
    const named = visit.params.project;
    if (named !== undefined && named.toLowerCase() !== project.uuid) {
      throw this.forbid(visit, token, 'Token does not belong to this project.');
    }

    const { grant, scopes } = token;
    visit.identity = { kind: 'token', grant, scopes, project, organization: project.organization };
    if (!project.isActive) throw new GatewayError('forbidden', 'Project is inactive');
    if (surface && !(await this.directory.isOn(surface))) throw switchedOff(surface);
    if (projectTypes && !projectTypes.includes(project.type)) throw wrongType(project);
  }

  private assertUsable(visit: Visit, token: KnownToken): void {
    if (!token.isActive || visit.startedAt >= token.validUntil) {
      const reason = token.isActive ? 'The token has expired.' : 'The token is revoked or paused.';
      this.failures.report(visit, 'auth.token_revoked', reason, token);
      throw new GatewayError('unauthenticated', INVALID);
    }
    if (token.allowsAddress?.(visit.ip) === false) {
      const message = `This token may not be used from the IP address ${visit.ip}.`;
      throw this.forbid(visit, token, message, 'auth.token_invalid');
    }
  }

  private unknown(visit: Visit, message: string): GatewayError {
    this.failures.report(visit, 'auth.token_invalid', message);
    return new GatewayError('unauthenticated', message);
  }

  private forbid(
    visit: Visit,
    token: KnownToken,
    message: string,
    event: FailureEvent = 'auth.scope_missing',
  ): GatewayError {
    this.failures.report(visit, event, message, token);
    return new GatewayError('forbidden', message);
  }
}

function switchedOff(surface: Surface): GatewayError {
  return new GatewayError(
    'forbidden',
    `${SURFACE_NAMES[surface]} is disabled. A super admin can switch on "${surface}" in the settings.`,
  );
}

function wrongType({ type, uuid }: { type: ProjectType; uuid: string }): GatewayError {
  const route = ROUTE_OF_TYPE[type].replace('{uuid}', uuid);
  return new GatewayError(
    'bad_request',
    `This route is not for a project of type ${type}. Use ${route}.`,
  );
}
