import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  callerLeft,
  NO_BYTES,
  readBody,
  tooLarge,
  WHOLE_BODY_BYTES,
  type Body,
} from '@passgate/bus';
import { GatewayError, INPUT_LIMITS } from '@passgate/contracts';

/** How long a refused upload may go on, so that its sender gets to read the refusal. */
const LINGER_MS = 10_000;

/** Undefined for a chunked body. */
function declaredLength({ headers }: IncomingMessage): number | undefined {
  return headers['transfer-encoding'] ? undefined : Number(headers['content-length'] ?? 0);
}

/** A small body whole, and any other as a stream that is read no faster than it is taken. */
export function openBody(request: IncomingMessage, maxBytes: number): Body | Promise<Body> {
  const length = declaredLength(request);
  if (length === 0) return NO_BYTES;
  if (length === undefined) return arriving(request, maxBytes);
  if (length > maxBytes) throw tooLarge(maxBytes);
  if (length === request.readableLength) {
    const body = request.read() as Buffer;
    request.resume();
    return body;
  }
  const stream = arriving(request, maxBytes);
  return length <= WHOLE_BODY_BYTES ? readBody(stream) : stream;
}

export async function readWholeBody(
  request: IncomingMessage,
  maxBytes: number,
): Promise<Uint8Array> {
  return readBody(await openBody(request, maxBytes));
}

/**
 * Sends the rest of an answer at once, but ends it only when the upload has. Closing a connection
 * on a client that is still sending resets it, and the client may never see why.
 */
export function endAfterUpload(
  request: IncomingMessage,
  response: ServerResponse,
  body: Uint8Array | string,
): void {
  if (request.complete || request.destroyed || declaredLength(request) === 0) {
    response.end(body);
    return;
  }
  response.write(body);
  const giveUp = setTimeout(() => request.socket.destroy(), LINGER_MS).unref();
  request.socket.once('close', stopWaiting);
  // Removing those listeners stops a stream that already flows, unless it has one for `data`.
  request.removeAllListeners('readable').on('data', () => undefined);
  request.once('end', stopWaiting).resume();

  function stopWaiting(): void {
    clearTimeout(giveUp);
    request.socket.off('close', stopWaiting);
    response.end();
  }
}

async function* arriving(request: IncomingMessage, maxBytes: number): AsyncGenerator<Uint8Array> {
  let received = 0;
  for (;;) {
    const chunk = request.read() as Buffer | null;
    if (chunk) {
      received += chunk.length;
      if (received > maxBytes) throw tooLarge(maxBytes);
      yield chunk;
    } else if (request.complete) {
      return;
    } else {
      await progress(request);
    }
  }
}

/** The clock runs only while we wait for the caller, not while the caller waits for us. */
function progress(request: IncomingMessage): Promise<void> {
  if (request.destroyed) return Promise.reject(callerLeft());
  return new Promise((resolve, reject) => {
    const settle = (error?: GatewayError): void => {
      clearTimeout(silence);
      request.off('readable', onReadable).off('close', onClose);
      if (error) reject(error);
      else resolve();
    };
    const onReadable = (): void => settle();
    const onClose = (): void => settle(request.complete ? undefined : callerLeft());
    const silence = setTimeout(() => settle(stalled()), INPUT_LIMITS.arrivalSilenceMs);
    request.on('readable', onReadable).on('close', onClose);
  });
}

export function stalled(): GatewayError {
  const seconds = INPUT_LIMITS.arrivalSilenceMs / 1000;
  return new GatewayError('request_timeout', `The request made no progress for ${seconds} s.`);
}
