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

/** One request to one edge. It never throws, and uses no stream, as it must be cheap in a flood. */
export function send(edge: Dispatcher, kind: Kind, token = CALLS[kind].token): Promise<Outcome> {
  const call: Call = CALLS[kind];
  const request = {
    method: 'POST',
    path: call.path,
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: call.body,
    headersTimeout: TIMEOUT_MS,
    bodyTimeout: TIMEOUT_MS,
  };
  const seen: Omit<Outcome, 'ending' | 'endedAt'> = { kind, sentAt: performance.now() };
  let text = '';

  return new Promise((resolve) => {
    const end = (ending: Ending, reason?: string): void =>
      resolve(Object.assign({ ending, reason, endedAt: performance.now() }, seen));
    edge.dispatch(request, {
      onRequestStart: () => undefined,
      onResponseStart: (controller, status, headers) => {
        seen.status = status;
        seen.requestId = headers['x-request-id']?.toString();
        seen.retryAfter = headers['retry-after']?.toString();
        if (status !== 200 || !call.leaves) return;
        end('left');
        controller.abort(new Error('The caller leaves.'));
      },
      onResponseData: (_controller, piece) => void (text += piece.toString()),
      onResponseEnd: () => {
        if (seen.status !== 200) return end('refused', text.slice(0, 200));
        if (call.isWhole(text)) return end('served');
        // JSON-RPC reports a failure inside a 200.
        const saysSo = kind === 'mcp' && /"error"|"isError":true/.test(text);
        end(saysSo ? 'refused' : 'truncated', text.slice(-200));
      },
      onResponseError: (_controller, { code, message }: NodeJS.ErrnoException) =>
        end(code === 'ECONNREFUSED' ? 'unsent' : 'broken', code ?? message),
    });
  });
}
