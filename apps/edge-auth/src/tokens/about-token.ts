import type { Caller } from '@passgate/contracts';
import type { Visit } from '../routing';

/** The start of every call about the token that a route's `:token` names. */
export function aboutToken(visit: Visit): { caller: Caller; token: string } {
  return { caller: visit.caller, token: visit.param('token') };
}
