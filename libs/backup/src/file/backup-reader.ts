import type { Keys } from '@passgate/secrets';
import { ByteReader } from './byte-reader';
import {
  BadBackup,
  FORMAT_VERSION,
  FrameCipher,
  LENGTH_BYTES,
  MAGIC,
  MAX_FRAME_BYTES,
} from './format';

const MAX_FIRST_LINE_BYTES = 200;

/** Reads a backup's sections in order. No byte is handed out before it has proved genuine. */
export class BackupReader {
  private constructor(
    private readonly bytes: ByteReader,
    private readonly cipher: FrameCipher,
  ) {}

  static async open(file: AsyncIterable<Uint8Array>, keys: Keys): Promise<BackupReader> {
    const bytes = new ByteReader(file);
    if ((await bytes.read(MAGIC.length + 1)).toString() !== `${MAGIC} `) {
      throw new BadBackup('The file is not a Passgate backup.');
    }
    const rest = await restOfLine(bytes);
    const [version, fingerprint] = rest.split(' ');
    if (version !== String(FORMAT_VERSION)) {
      throw new BadBackup(
        `The backup's format is not version ${FORMAT_VERSION}. Use a newer release.`,
      );
    }
    if (fingerprint !== keys.fingerprint) {
      throw new BadBackup('PASSGATE_MASTER_KEY is not the key that the backup was made with.');
    }
    return new BackupReader(bytes, new FrameCipher(keys, `${MAGIC} ${rest}`));
  }

  get bytesRead(): number {
    return this.bytes.position;
  }

  /** Read it to its end before asking for the next. */
  async *section(): AsyncGenerator<Buffer> {
    for (let piece = await this.piece(); piece.length > 0; piece = await this.piece()) yield piece;
  }

  async assertEnd(): Promise<void> {
    const at = this.bytes.position;
    if ((await this.bytes.read(1)).length > 0) throw damaged(at);
  }

  private async piece(): Promise<Buffer> {
    const at = this.bytes.position;
    const length = (await exactly(this.bytes, LENGTH_BYTES)).readUInt32BE();
    if (length > MAX_FRAME_BYTES) throw damaged(at);
    return this.cipher.open(await exactly(this.bytes, length)).catch(() => {
      throw damaged(at);
    });
  }
}

async function restOfLine(bytes: ByteReader): Promise<string> {
  let line = '';
  while (!line.endsWith('\n')) {
    if (line.length > MAX_FIRST_LINE_BYTES) throw damaged(0);
    line += (await exactly(bytes, 1)).toString();
  }
  return line.slice(0, -1);
}

async function exactly(bytes: ByteReader, count: number): Promise<Buffer> {
  const read = await bytes.read(count);
  if (read.length === count) return read;
  throw new BadBackup(`The backup is cut short: it ends after ${bytes.position} bytes.`);
}

function damaged(position: number): BadBackup {
  return new BadBackup(`The backup is damaged, at or after byte ${position}.`);
}
