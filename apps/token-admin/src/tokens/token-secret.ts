import type { TokenEnv } from '@passgate/contracts';
import type { ApiToken } from '@passgate/database';
import { hashToken, newTokenPlaintext, TOKEN_PREFIXES, type TokenPrefix } from '@passgate/secrets';

const PREVIEW_CHARACTERS = 4;

/** All that is stored of a plaintext. */
export type StoredSecret = Pick<ApiToken, 'token_hash' | 'token_prefix'>;

export function storedSecretOf(plaintext: string): StoredSecret {
  const shown = prefixOf(plaintext).length + PREVIEW_CHARACTERS;
  return { token_hash: hashToken(plaintext), token_prefix: `${plaintext.slice(0, shown)}…` };
}

/** A fresh plaintext in the token's own format. */
export function nextPlaintext(token: ApiToken): string {
  return newTokenPlaintext(prefixOf(token.token_prefix));
}

/** Undefined for a `prodgy_` token, whose prefix names no environment. */
export function envOfPlaintext(plaintext: string): TokenEnv | undefined {
  return ({ pg_live_: 'live', pg_test_: 'test', prodgy_: undefined } as const)[prefixOf(plaintext)];
}

function prefixOf(text: string): TokenPrefix {
  const prefix = TOKEN_PREFIXES.find((known) => text.startsWith(known));
  if (!prefix) throw new RangeError('A token must start with a known prefix.');
  return prefix;
}
