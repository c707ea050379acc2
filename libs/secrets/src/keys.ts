import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

export const MASTER_KEY_BYTES = 32;

const CIPHER = 'aes-256-gcm';
const FORMAT = 'v1.';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export type KeyPurpose =
  'stored-secrets' | 'jwt' | 'audit-chain' | 'backup' | 'fingerprint' | 'oidc-flow';

/** Everything that derives from the master key. No two purposes share a key. */
export class Keys {
  // Private at run time too, so that no log or dump of this object can show them.
  readonly #master: Buffer;
  readonly #sealing: Buffer;

  constructor(master: Buffer) {
    this.#master = master;
    this.#sealing = this.derive('stored-secrets');
  }

  derive(purpose: KeyPurpose): Buffer {
    return Buffer.from(hkdfSync('sha256', this.#master, '', `passgate/${purpose}`, 32));
  }

  /** Tells master keys apart and reveals nothing of them. */
  get fingerprint(): string {
    return this.derive('fingerprint').toString('hex');
  }

  seal(plaintext: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#sealing, nonce);
    const encrypted = Buffer.concat([cipher.update(plaintext, 'utf8'), cipher.final()]);
    return FORMAT + Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString('base64url');
  }

  open(sealed: string): string {
    const bytes = Buffer.from(sealed.slice(FORMAT.length), 'base64url');
    const body = NONCE_BYTES + TAG_BYTES;
    try {
      const nonce = bytes.subarray(0, NONCE_BYTES);
      const decipher = createDecipheriv(CIPHER, this.#sealing, nonce, { authTagLength: TAG_BYTES });
      decipher.setAuthTag(bytes.subarray(NONCE_BYTES, body));
      return Buffer.concat([decipher.update(bytes.subarray(body)), decipher.final()]).toString();
    } catch (cause) {
      throw new Error('A stored secret does not open under this master key.', { cause });
    }
  }
}
