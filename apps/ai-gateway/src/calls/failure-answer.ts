import { GatewayError } from '@passgate/contracts';
import { BlockedUrlError } from '@passgate/egress';
import type { Dialect } from '../dialects/dialect';
import { asObject } from '../json/json-values';
import type { Credential } from '../providers/credential';
import { JSON_HEADERS, type Answer } from './answer';
import { ProviderFailure } from './provider-failure';

export type Failure = ProviderFailure | BlockedUrlError;

export function isFailure(error: unknown): error is Failure {
  return error instanceof ProviderFailure || error instanceof BlockedUrlError;
}

export function failureMessage(failure: Error, credential: Credential): string {
  return `Provider call failed: ${credential.scrubError(failure.message)}`;
}

/** A provider's verdict on the request is an answer in the caller's dialect. The rest is thrown. */
export function failureAnswer(failure: Failure, credential: Credential, dialect: Dialect): Answer {
  if (failure instanceof BlockedUrlError) throw new GatewayError('refused', failure.message);
  if (!failure.refusal || !failure.keepsStatus) {
    throw new GatewayError('upstream_failed', failureMessage(failure, credential));
  }

  const { status, body, retryAfterSeconds } = failure.refusal;
  const error = credential.scrubAnswer(failure.message);
  const inDialect =
    credential.vendor.speaks.includes(dialect.name) &&
    typeof asObject(body?.error).message === 'string';
  const retryAfter = retryAfterSeconds === undefined ? [] : ['retry-after', `${retryAfterSeconds}`];
  return {
    status,
    headers: [...JSON_HEADERS, ...retryAfter],
    body: credential.scrubAnswer(
      JSON.stringify(inDialect ? body : dialect.errorBody(status, error)),
    ),
    error,
  };
}
