import type { JsonObject } from '../../json/json-values';
import { typedEvent } from '../../sse/sse';

const ERROR_TYPES: Record<number, string> = {
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  502: 'api_error',
};

export function messagesError(status: number, message: string): JsonObject {
  return {
    type: 'error',
    error: { type: ERROR_TYPES[status] ?? 'invalid_request_error', message },
  };
}

export function messagesErrorEvent(message: string): string {
  return typedEvent('error', messagesError(502, message));
}
