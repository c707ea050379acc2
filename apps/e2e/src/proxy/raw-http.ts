import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';

export interface RawRequest {
  method?: string;
  /** Sent as it is, which `fetch` would not do. */
  path: string;
  headers?: Record<string, string | string[]>;
  body?: Buffer | string;
  chunked?: boolean;
}

/** Resolves with the answer's head. */
export async function open(origin: string, sent: RawRequest): Promise<IncomingMessage> {
  const { method, path, body, chunked } = sent;
  const framing = chunked
    ? { 'transfer-encoding': 'chunked' }
    : { 'content-length': Buffer.byteLength(body ?? '') };
  // Node re-encodes a Content-Disposition that comes after the length.
  const headers = { ...sent.headers, ...(body !== undefined && framing) };
  const sending = request(origin, { method, path, headers, agent: false });
  sending.end(body === undefined ? undefined : Buffer.from(body)).on('error', () => undefined);
  return ((await once(sending, 'response')) as [IncomingMessage])[0];
}

export async function send(
  origin: string,
  sent: RawRequest,
): Promise<IncomingMessage & { body: Buffer }> {
  const answer = await open(origin, sent);
  return Object.assign(answer, { body: await buffer(answer) });
}

/** Each header's values in order, by its name in lower case. */
export function headersOf(raw: string[], except: string[] = []): Record<string, string[]> {
  const headers: Record<string, string[]> = {};
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at]?.toLowerCase() ?? '';
    if (!except.includes(name)) (headers[name] ??= []).push(raw[at + 1] ?? '');
  }
  return headers;
}
