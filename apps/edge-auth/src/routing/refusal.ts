import { STATUS_CODES } from 'node:http';
import type { GatewayError } from '@passgate/contracts';
import { APIS, type Api } from './apis';

export interface Refusal {
  status: number;
  headers: string[];
  body: object;
}

/** The HTTP form of an error, in the envelope of the API that was called. */
export function refusalOf(error: GatewayError, api: Api): Refusal {
  const { retryAfterSeconds, headers } = error.details;
  const allHeaders = {
    ...(error.status === 401 && { 'www-authenticate': 'Bearer realm="passgate"' }),
    ...(retryAfterSeconds !== undefined && { 'retry-after': String(retryAfterSeconds) }),
    ...Object.fromEntries(
      Object.entries(headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
    ),
  };
  const envelope = api.envelope === 'gateway' ? gatewayError : workspaceError;
  return { headers: Object.entries(allHeaders).flat(), ...envelope(error, api) };
}

type Envelope = Omit<Refusal, 'headers'>;

function gatewayError({ status, message, details }: GatewayError): Envelope {
  const { extra, detail, fields } = details;
  return { status, body: { ok: false, ...extra, error: message, detail, errors: fields } };
}

function workspaceError(error: GatewayError, api: Api): Envelope {
  if (error.status === 401 && api !== APIS.signIn) {
    return { status: 401, body: { error: 'Unauthorized', message: 'Invalid API token' } };
  }
  const { message, details } = error;
  const status = error.code === 'invalid' ? 400 : error.status;
  const name = STATUS_CODES[status] ?? 'Error';
  return {
    status,
    body: { success: false, ...details.extra, error: name, message, errors: details.fields },
  };
}
