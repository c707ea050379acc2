import type { TokenState } from '@passgate/contracts';
import type { ApiToken, Prisma } from '@passgate/database';

/** Where several apply, the one that is hardest to undo is shown. */
export function stateOf(token: ApiToken, now: Date): TokenState {
  if (token.revoked_at) return 'revoked';
  if (token.expires_at && token.expires_at <= now) return 'expired';
  return token.is_active ? 'active' : 'paused';
}

/** Selects the tokens for which `stateOf` gives `state`. */
export function inState(state: TokenState, now: Date): Prisma.ApiTokenWhereInput {
  if (state === 'revoked') return { revoked_at: { not: null } };
  if (state === 'expired') return { revoked_at: null, expires_at: { lte: now } };
  return {
    revoked_at: null,
    OR: [{ expires_at: null }, { expires_at: { gt: now } }],
    is_active: state === 'active',
  };
}
