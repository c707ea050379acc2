import type { Dispatcher } from 'undici';
import { CALLS, type Call, type Kind } from './calls';

/** A request that hangs for this long counts as broken. */
const TIMEOUT_MS = 30_000;

/**
 * - `served`: 200, with the whole answer. `left`: 200, and the caller then left on purpose.
 * - `refused`: another status. `broken`: the connection failed, as the caller could see.
 * - `truncated`: 200 and a clean end, but not the whole answer. That must never happen.
 * - `unsent`: the edge took no connection.
 */
export type Ending = 'served' | 'left' | 'refused' | 'broken' | 'truncated' | 'unsent';

export interface Outcome {
  kind: Kind;
  ending: Ending;
  /** By `performance.now()`. */
  sentAt: number;
  endedAt: number;
  status?: number;
  requestId?: string;
  retryAfter?: string;
  /** What a request that failed was told. */
  reason?: string;
}

export function hasFailed({ ending }: Outcome): boolean {
  return ending !== 'served' && ending !== 'left';
}

/** One request to one edge. It never throws. */
export async function send(
  edge: Dispatcher,
  kind: Kind,
  token = CALLS[kind].token,
): Promise<Outcome> {
  const call: Call = CALLS[kind];
  const seen: Omit<Outcome, 'ending' | 'endedAt'> = { kind, sentAt: performance.now() };
  const end = (ending: Ending, reason?: string): Outcome =>
    Object.assign(seen, { ending, reason: reason?.slice(0, 200), endedAt: performance.now() });

  try {
    const { statusCode, headers, body } = await edge.request({
      method: 'POST',
      path: call.path,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: call.body,
      headersTimeout: TIMEOUT_MS,
      bodyTimeout: TIMEOUT_MS,
    });
    seen.status = statusCode;
    seen.requestId = headers['x-request-id']?.toString();
    seen.retryAfter = headers['retry-after']?.toString();
    if (statusCode !== 200) return end('refused', await body.text());
    if (call.leaves) {
      body.on('error', () => undefined).destroy();
      return end('left');
    }
    const text = await body.text();
    if (call.isWhole(text)) return end('served');
    // JSON-RPC reports a failure inside a 200.
    const saysSo = kind === 'mcp' && /"error"|"isError":true/.test(text);
    return end(saysSo ? 'refused' : 'truncated', text.slice(-200));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return end(code === 'ECONNREFUSED' ? 'unsent' : 'broken', code ?? message);
  }
}
