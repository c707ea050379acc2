import type { ServerResponse } from 'node:http';
import { callerLeft, isWhole, NO_BYTES, type Answer } from '@passgate/bus';
import { headerValue, isBodyless, type AnswerHead } from '@passgate/contracts';
import type { Visit } from '../routing';
import { endAfterUpload } from '../server/request-body';

/** A caller that reads nothing for this long is given up, so that it cannot hold a slot for ever. */
const STALLED_READER_MS = 300_000;

/** Throws if the answer was cut. */
export async function writeAnswer(visit: Visit, { head, body }: Answer<AnswerHead>): Promise<void> {
  const { request, response } = visit;
  const headers = withOwnHeaders(head.headers, visit.answerHeaders);

  if (isWhole(body)) {
    if (!isBodyless(visit.method, head.status) && !headerValue(headers, 'content-length')) {
      headers.push('content-length', String(body.length));
    }
    endAfterUpload(request, response.writeHead(head.status, headers), body);
    return;
  }

  response.writeHead(head.status, headers);
  // The head leaves with the first piece if that is here already, and otherwise on its own: by an
  // empty write, because `flushHeaders` would turn the bytes of a Latin-1 header into UTF-8.
  let headAlone: NodeJS.Immediate | undefined = setImmediate(() => response.write(NO_BYTES));
  for await (const piece of body) {
    clearImmediate(headAlone);
    headAlone = undefined;
    if (!response.write(piece)) await drained(response);
  }
  clearImmediate(headAlone);
  response.end();
}

/** An upstream's own `X-Request-Id` stays the only one: a proxy changes no header that it passes. */
function withOwnHeaders(answered: string[], own: string[]): string[] {
  const hasId = headerValue(answered, 'x-request-id') !== undefined;
  return [...(hasId ? own.slice(2) : own), ...answered];
}

function drained(response: ServerResponse): Promise<void> {
  if (response.destroyed) return Promise.reject(callerLeft());
  return new Promise((resolve, reject) => {
    const stalled = setTimeout(() => response.destroy(), STALLED_READER_MS);
    const settle = (): void => {
      clearTimeout(stalled);
      response.off('drain', settle).off('close', settle);
      if (response.destroyed) reject(callerLeft());
      else resolve();
    };
    response.on('drain', settle).on('close', settle);
  });
}
