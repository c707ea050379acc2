import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  LOG_LEVEL_META_KEY,
  PROTOCOL_VERSION_META_KEY,
} from '@modelcontextprotocol/server';
import { VERSION } from '@passgate/mcp';
import { isRecord } from '@passgate/validation';
import type { Json } from './messages';

export const MODERN_REVISION = '2026-07-28';
export const CLIENT_INFO = { name: 'passgate', version: VERSION };

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const PLAIN_VALUE = /^[!-~]([ -~]*[!-~])?$/;

export interface Question {
  method: string;
  params: Json & { _meta?: Json };
  /** Only the revision without a handshake can carry these. */
  modern?: {
    capabilities: Json;
    logLevel: unknown;
    /** What a caller adds when it comes back with the input that the server asked for. */
    retry: Json;
    /** A tool's schema, which may ask for arguments to be repeated in headers. */
    inputSchema?: unknown;
  };
}

/** With no handshake, each request says who asks, and repeats in headers what a router needs. */
export function modernRequest({ method, params, modern }: Question): {
  params: Json;
  headers: Record<string, string>;
} {
  const _meta = {
    ...params._meta,
    [PROTOCOL_VERSION_META_KEY]: MODERN_REVISION,
    [CLIENT_INFO_META_KEY]: CLIENT_INFO,
    [CLIENT_CAPABILITIES_META_KEY]: modern?.capabilities ?? {},
    [LOG_LEVEL_META_KEY]: modern?.logLevel,
  };
  const name = params.name ?? params.uri;
  return {
    params: { ...params, ...modern?.retry, _meta },
    headers: {
      'mcp-protocol-version': MODERN_REVISION,
      'mcp-method': method,
      ...(typeof name === 'string' && { 'mcp-name': encoded(name) }),
      ...Object.fromEntries(argumentHeaders(modern?.inputSchema, params.arguments)),
    },
  };
}

function* argumentHeaders(schema: unknown, value: unknown): Generator<[string, string]> {
  if (!isRecord(schema)) return;
  const header = schema['x-mcp-header'];
  if (isRecord(value) && isRecord(schema.properties)) {
    for (const [name, rule] of Object.entries(schema.properties)) {
      yield* argumentHeaders(rule, value[name]);
    }
  } else if (typeof header === 'string' && HEADER_NAME.test(header) && isScalar(value)) {
    yield [`mcp-param-${header.toLowerCase()}`, encoded(String(value))];
  }
}

function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}

function encoded(value: string): string {
  const isPlain = PLAIN_VALUE.test(value) && !value.startsWith('=?base64?');
  return isPlain ? value : `=?base64?${Buffer.from(value).toString('base64')}?=`;
}
