import {
  isJSONRPCRequest,
  LATEST_PROTOCOL_VERSION,
  type JSONRPCRequest,
} from '@modelcontextprotocol/server';
import { isRecord } from '@passgate/validation';

/** One message of a POST. `id` is JSON text. */
export type Message =
  | { kind: 'request'; id: string; request: JSONRPCRequest }
  | { kind: 'invalid'; id: string; problem: string }
  /** A notification or a response. Neither means anything where there is no session. */
  | { kind: 'ignored' };

const NUMERIC_ID = /("id"\s*:\s*)(-?\d[\d.eE+-]*)/g;

/** Nothing is kept of a handshake, so a caller that was written by hand may leave its parts out. */
const BARE_HANDSHAKE = {
  protocolVersion: LATEST_PROTOCOL_VERSION,
  capabilities: {},
  clientInfo: { name: '', version: '' },
};

/** The messages in `body`, which was parsed from `text`. */
export function messagesOf(body: unknown, text: string): Message[] {
  const messages: unknown[] = [body].flat();
  // A double would round a 64-bit id, so such ids are read again, as text.
  const exact: unknown[] = messages.some(hasInexactId)
    ? [JSON.parse(text.replace(NUMERIC_ID, '$1"$2"')) as unknown].flat()
    : [];

  return messages.map((message, index) => {
    const written = hasInexactId(message) ? idOf(exact[index]) : undefined;
    return read(message, typeof written === 'string' ? written : JSON.stringify(idOf(message)));
  });
}

function read(message: unknown, id: string): Message {
  const invalid = (problem: string): Message => ({ kind: 'invalid', id, problem });
  if (!isRecord(message)) return invalid('A message must be an object.');
  if (message.jsonrpc !== '2.0') return invalid('jsonrpc must be "2.0".');

  const { method } = message;
  if (method === undefined && ('result' in message || 'error' in message))
    return { kind: 'ignored' };
  if (typeof method !== 'string') return invalid('method must be text.');
  if (!('id' in message)) return { kind: 'ignored' };
  if (message.id !== idOf(message)) return invalid('id must be text or a number.');

  // The SDK takes only whole numbers and text, and the answer gets the caller's own id back.
  const request = { jsonrpc: '2.0', id: 0, method, params: paramsOf(method, message.params) };
  if (isJSONRPCRequest(request)) return { kind: 'request', id, request };
  return invalid('params must be an object, with a valid _meta if it has one.');
}

function paramsOf(method: string, sent: unknown): unknown {
  const params = sent === undefined || isNothing(sent) ? {} : sent;
  if (!isRecord(params)) return params;
  if (method === 'initialize') return { ...BARE_HANDSHAKE, ...params };
  return isNothing(params.arguments) ? { ...params, arguments: {} } : params;
}

/** How some languages write an empty object. */
function isNothing(value: unknown): boolean {
  return value === null || (Array.isArray(value) && value.length === 0);
}

function idOf(message: unknown): string | number | null {
  const id = isRecord(message) ? message.id : null;
  return typeof id === 'string' || typeof id === 'number' ? id : null;
}

function hasInexactId(message: unknown): boolean {
  const id = idOf(message);
  return typeof id === 'number' && !Number.isSafeInteger(id);
}
