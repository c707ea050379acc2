import { randomUUID } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import type { Keys } from './keys';

export const SESSION_SECONDS = 8 * 60 * 60;

const ISSUER = 'passgate';

/** A JWT names its user and nothing that may change: role and state are looked up per request. */
export interface Session {
  id: string;
  userUuid: string;
  /** The user's `session_epoch` at sign-in. */
  epoch: number;
}

interface Claims {
  jti: string;
  sub: string;
  epoch: number;
}

export function signSession(keys: Keys, session: Omit<Session, 'id'>): Promise<string> {
  return new SignJWT({ epoch: session.epoch })
    .setProtectedHeader({ alg: 'HS256' })
    .setIssuer(ISSUER)
    .setJti(randomUUID())
    .setSubject(session.userUuid)
    .setIssuedAt()
    .setExpirationTime(`${SESSION_SECONDS}s`)
    .sign(keys.derive('jwt'));
}

/** Undefined for a JWT that is malformed, forged or expired. */
export async function verifySession(keys: Keys, jwt: string): Promise<Session | undefined> {
  try {
    const { payload } = await jwtVerify<Claims>(jwt, keys.derive('jwt'), {
      algorithms: ['HS256'],
      issuer: ISSUER,
      requiredClaims: ['jti', 'sub', 'epoch', 'exp'],
    });
    return { id: payload.jti, userUuid: payload.sub, epoch: payload.epoch };
  } catch (error) {
    if (error instanceof errors.JOSEError) return undefined;
    throw error;
  }
}
