import { randomBytes } from 'node:crypto';
import type { Keys } from '@passgate/secrets';
import { FORMAT_VERSION, FrameCipher, LENGTH_BYTES, MAGIC, MAX_PIECE_BYTES } from './format';

export type Section = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The bytes of a file that holds these sections. It reads no further ahead than one frame. */
export async function* backupFile(keys: Keys, sections: Iterable<Section>): AsyncGenerator<Buffer> {
  const salt = randomBytes(16).toString('hex');
  const firstLine = [MAGIC, FORMAT_VERSION, keys.fingerprint, salt].join(' ');
  const cipher = new FrameCipher(keys, firstLine);
  yield Buffer.from(`${firstLine}\n`);

  for (const section of sections) {
    for await (const piece of piecesOf(section)) {
      const frame = await cipher.seal(piece);
      const length = Buffer.alloc(LENGTH_BYTES);
      length.writeUInt32BE(frame.length);
      yield Buffer.concat([length, frame]);
    }
  }
}

/** Full pieces, then the rest if there is one, then the empty piece that ends the section. */
async function* piecesOf(section: Section): AsyncGenerator<Uint8Array> {
  let chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of section) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes < MAX_PIECE_BYTES) continue;

    let rest = Buffer.concat(chunks);
    for (; rest.length >= MAX_PIECE_BYTES; rest = rest.subarray(MAX_PIECE_BYTES)) {
      yield rest.subarray(0, MAX_PIECE_BYTES);
    }
    chunks = [rest];
    bytes = rest.length;
  }
  if (bytes > 0) yield Buffer.concat(chunks);
  yield new Uint8Array();
}
