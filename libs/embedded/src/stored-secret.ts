import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';

/** The secret kept in `file`. The first call makes it: 32 random bytes, for the owner's eyes only. */
export async function storedSecret(file: string, encoding: 'hex' | 'base64'): Promise<string> {
  if (!existsSync(file)) {
    // A crash must never leave half a secret under the final name.
    const draft = `${file}.${randomUUID()}`;
    await writeFile(draft, `${randomBytes(32).toString(encoding)}\n`, { mode: 0o600, flush: true });
    await rename(draft, file);
  }
  return (await readFile(file, 'utf8')).trim();
}
