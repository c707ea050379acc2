import type { Change } from '@passgate/changes';
import type { Severity } from '@passgate/contracts';
import type { TokenRow } from './token-row';

const SEVERITY_BY_VERB = {
  created: 'ok',
  updated: 'info',
  renewed: 'info',
  resumed: 'info',
  expired: 'info',
  paused: 'warn',
  rotated: 'warn',
  revoked: 'warn',
  deleted: 'warn',
} as const satisfies Record<string, Severity>;

export type TokenVerb = keyof typeof SEVERITY_BY_VERB;

export function tokenChange(verb: TokenVerb, token: TokenRow, details: object = {}): Change {
  const { uuid, env, scopes, subject_id, expires_at } = token;
  // No cache can hold a token that is new, and each compares the expiry with its own clock.
  const leavesCachesTrue = verb === 'created' || verb === 'expired';
  return {
    event: `token.${verb}`,
    severity: SEVERITY_BY_VERB[verb],
    organization_id: token.project.organization_id,
    project_id: token.project_id,
    token_id: token.id,
    target: token.name,
    metadata: { token_uuid: uuid, env, scopes, subject_id, expires_at, ...details },
    invalidates: leavesCachesTrue ? [] : [`token:${token.id}`],
  };
}
