import { setImmediate as turnOver } from 'node:timers/promises';

/** Keeps a provider that never pauses from holding events back. */
const MAX_BATCH = 256;

/** Gives together what becomes ready within one turn of the event loop. */
export async function* inBatches<Item>(stream: ReadableStream<Item>): AsyncGenerator<Item[]> {
  const reader = stream.getReader();
  let batch: Item[] = [];
  try {
    let next = reader.read();
    let pause: Promise<undefined> | undefined;
    for (;;) {
      const result = await (pause ? Promise.race([next, pause]) : next);
      if (result?.done) break;
      if (result) {
        batch.push(result.value);
        next = reader.read();
        // It may fail while we wait for the consumer; the next round then throws.
        next.catch(() => undefined);
        pause ??= turnOver(undefined);
      }
      if (!result || batch.length === MAX_BATCH) {
        yield batch;
        [batch, pause] = [[], undefined];
      }
    }
    yield batch;
  } catch (error) {
    yield batch;
    throw error;
  } finally {
    reader.cancel().catch(() => undefined);
  }
}
