import type { Readable } from 'node:stream';

/** How long a provider gets to end its response after its closing event. */
const LINGER_MS = 500;

export async function* chunksOf(body: Readable): AsyncGenerator<Uint8Array, void, void> {
  try {
    yield* body.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>;
  } finally {
    letEnd(body);
  }
}

/** Discards the rest. A response that ends by itself leaves its connection fit for the next. */
export function letEnd(body: Readable): void {
  if (body.destroyed) return;
  const timer = setTimeout(() => body.destroy(), LINGER_MS);
  body.once('close', () => clearTimeout(timer)).resume();
}
