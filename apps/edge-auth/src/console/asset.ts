import { extname } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { negotiate } from '@fastify/accept-negotiator';

const TEXT_TYPES: Record<string, string | undefined> = {
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};
const BINARY_TYPES: Record<string, string | undefined> = { '.woff2': 'font/woff2' };

/** The levels above this one take many times as long. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } };

const COMPRESSORS = {
  br: (bytes: Buffer) => promisify(brotliCompress)(bytes, BROTLI),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes),
};
type Encoding = keyof typeof COMPRESSORS;
const ENCODINGS = Object.keys(COMPRESSORS) as Encoding[];

/** A file whose name holds a hash of its content. It is compressed once, off the main thread. */
export class Asset {
  private readonly compressed: Partial<Record<Encoding, Promise<Buffer>>> = {};
  private readonly textType: string | undefined;
  private readonly headers: Record<string, string>;

  constructor(
    name: string,
    private readonly bytes: Buffer,
  ) {
    this.textType = TEXT_TYPES[extname(name)];
    this.headers = {
      'content-type': this.textType ?? BINARY_TYPES[extname(name)] ?? 'application/octet-stream',
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'Accept-Encoding',
    };
  }

  async encodedFor(
    acceptEncoding = '',
  ): Promise<{ headers: Record<string, string>; body: Buffer }> {
    const encoding = this.textType && negotiate(acceptEncoding, ENCODINGS);
    if (!encoding) return { headers: this.headers, body: this.bytes };
    const body = await (this.compressed[encoding] ??= COMPRESSORS[encoding](this.bytes));
    return { headers: { ...this.headers, 'content-encoding': encoding }, body };
  }
}
