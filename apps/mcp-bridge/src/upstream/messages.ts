import { INPUT_LIMITS } from '@passgate/contracts';
import type { Scrubber } from '@passgate/secrets';
import { isRecord, parseJson } from '@passgate/validation';
import { createParser } from 'eventsource-parser';

export type Json = Record<string, unknown>;

/** Where an event stream has got to, and how soon its server wants to be asked for the rest. */
export interface Place {
  lastEventId?: string;
  retryMs?: number;
}

export class TooLarge extends Error {}

/**
 * The JSON-RPC messages in an answer's body, with the secret taken out. Throws `JsonError` for one
 * that is not JSON, and `TooLarge` for one over the limit. An event stream comes with
 * a `place`, which is kept up to date.
 */
export async function* messagesIn(
  body: AsyncIterable<Uint8Array>,
  place: Place | undefined,
  scrubber: Scrubber,
  maxBytes: number = INPUT_LIMITS.mcpBodyBytes,
): AsyncGenerator<Json> {
  const decoder = new TextDecoder();
  const texts: string[] = [];
  const events = place
    ? createParser({
        onEvent: ({ id, event = 'message', data }) => {
          place.lastEventId = id ?? place.lastEventId;
          if (event === 'message') texts.push(data);
        },
        onRetry: (ms) => (place.retryMs = ms),
      })
    : undefined;

  let [text, pendingBytes] = ['', 0];
  for await (const piece of body) {
    pendingBytes += piece.length;
    if (pendingBytes > maxBytes) throw new TooLarge();
    const decoded = decoder.decode(piece, { stream: true });
    if (events) events.feed(decoded);
    else text += decoded;
    for (const data of texts.splice(0)) {
      pendingBytes = 0;
      yield* read(data, scrubber);
    }
  }
  // The parser holds back a final CR, in case an LF follows.
  events?.feed('\n');
  for (const data of events ? texts : [text]) yield* read(data, scrubber);
}

function read(text: string, scrubber: Scrubber): Json[] {
  if (text.trim() === '') return [];
  // Any letter of a secret could be written as an escape.
  const plain = text.includes('\\u') ? JSON.stringify(parseJson(text)) : text;
  return [parseJson(scrubber.answer(plain))].flat().filter(isRecord);
}
