import type { IncomingHttpHeaders } from 'node:http';

/** The headers that can carry a secret of ours. None of them goes past the edge. */
export const SECRET_HEADERS = new Set(['authorization', 'x-api-token', 'x-api-key', 'cookie']);

export const SESSION_COOKIE = 'passgate_session';

const BEARER = /^bearer[ \t]+(\S.*)$/i;
const COOKIE = new RegExp(`(?:^|;) *${SESSION_COOKIE}=([^;]+)`);

/** The token or JWT in a request's headers. */
export function presentedSecret(headers: IncomingHttpHeaders): string | undefined {
  const bearer = BEARER.exec(headers.authorization ?? '')?.[1];
  return bearer ?? filled(headers['x-api-token']) ?? filled(headers['x-api-key']);
}

/** The JWT that a browser keeps for the console. */
export function sessionCookie(headers: IncomingHttpHeaders): string | undefined {
  return COOKIE.exec(headers.cookie ?? '')?.[1];
}

function filled(value: string | string[] | undefined): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}
