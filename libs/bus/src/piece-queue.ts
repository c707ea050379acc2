import { costOf, WINDOW_BYTES } from './credit';

interface Reader {
  /** Pieces were read: the sender may send this much more. */
  grant(credit: number): void;
  /** The reader stopped before the end. */
  abandon(): void;
}

/** A body that arrives in pieces. It holds no more than the window that the sender was granted. */
export class PieceQueue implements AsyncIterable<Uint8Array> {
  private pieces: Uint8Array[] = [];
  private ending: Error | 'complete' | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly reader: Reader) {}

  push(piece: Uint8Array): void {
    if (this.ending) return;
    this.pieces.push(piece);
    this.wake?.();
  }

  /** What arrived before an error is still delivered. Only the first ending counts. */
  end(error?: Error): void {
    this.ending ??= error ?? 'complete';
    this.wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    let ungranted = 0;
    try {
      for (;;) {
        if (this.pieces.length === 0) {
          if (this.ending === 'complete') return;
          if (this.ending) throw this.ending;
          await new Promise<void>((resolve) => (this.wake = resolve));
        }

        const arrived = this.pieces;
        this.pieces = [];
        for (const piece of arrived) {
          yield piece;
          ungranted += costOf(piece);
          if (ungranted < WINDOW_BYTES / 4) continue;
          this.reader.grant(ungranted);
          ungranted = 0;
        }
      }
    } finally {
      if (!this.ending) this.reader.abandon();
    }
  }
}
