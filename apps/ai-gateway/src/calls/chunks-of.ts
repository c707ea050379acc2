import type { Readable } from 'node:stream';

/** How long a provider gets to end its response after its closing event. */
const LINGER_MS = 500;

/** A reader that stops at the closing event leaves the connection fit for the next request. */
export async function* chunksOf(body: Readable): AsyncGenerator<Uint8Array> {
  body.on('error', () => undefined);
  try {
    yield* body.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
  } finally {
    if (!body.destroyed) {
      const timer = setTimeout(() => body.destroy(), LINGER_MS);
      body.once('close', () => clearTimeout(timer)).resume();
    }
  }
}
