// A backup is one line of text, then sections. A section is frames and ends with an empty one.
// A frame is its length in four bytes, then a piece of the section: deflated, then encrypted.

import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto';
import { promisify } from 'node:util';
import { constants, deflateRaw, inflateRaw } from 'node:zlib';
import type { Keys } from '@passgate/secrets';

export const MAGIC = 'passgate-backup';
export const FORMAT_VERSION = 1;

export const LENGTH_BYTES = 4;
export const MAX_PIECE_BYTES = 256 * 1024;
/** Far more than deflating and encrypting can add to a piece. */
export const MAX_FRAME_BYTES = 2 * MAX_PIECE_BYTES;

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** The file is refused. The message says why, and is all that the operator needs to see. */
export class BadBackup extends Error {}

/**
 * The key depends on the file's first line, which holds a random salt, and the nonce is the frame's
 * number. So a frame opens only in its own place in its own file.
 */
export class FrameCipher {
  private readonly key: Buffer;
  private frames = 0;

  constructor(keys: Keys, firstLine: string) {
    this.key = createHmac('sha256', keys.derive('backup')).update(firstLine).digest();
  }

  async seal(piece: Uint8Array): Promise<Buffer> {
    const cipher = createCipheriv(CIPHER, this.key, this.nextNonce());
    const deflated = await promisify(deflateRaw)(piece, { level: constants.Z_BEST_SPEED });
    return Buffer.concat([cipher.update(deflated), cipher.final(), cipher.getAuthTag()]);
  }

  async open(frame: Buffer): Promise<Buffer> {
    const options = { authTagLength: TAG_BYTES };
    const decipher = createDecipheriv(CIPHER, this.key, this.nextNonce(), options);
    decipher.setAuthTag(frame.subarray(-TAG_BYTES));
    const deflated = [decipher.update(frame.subarray(0, -TAG_BYTES)), decipher.final()];
    return promisify(inflateRaw)(Buffer.concat(deflated));
  }

  private nextNonce(): Buffer {
    const nonce = Buffer.alloc(NONCE_BYTES);
    nonce.writeBigUInt64BE(BigInt(this.frames++));
    return nonce;
  }
}
