import { createReadStream, statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { BackupReader } from '@passgate/backup';
import type { Keys } from '@passgate/secrets';
import { stopSignal } from '../hosting/stop-signal';

/** In place of a file's name: standard input or output. */
export const STANDARD_STREAM = '-';

export function openBackup(file: string, keys: Keys): Promise<BackupReader> {
  return BackupReader.open(file === STANDARD_STREAM ? process.stdin : createReadStream(file), keys);
}

/** Undefined for a pipe. */
export function sizeOf(file: string): number | undefined {
  const stats = file === STANDARD_STREAM ? undefined : statSync(file);
  return stats?.isFile() ? stats.size : undefined;
}

/** A file gets its name only when it is whole, so a failure leaves an earlier backup as it was. */
export async function saveBackup(file: string, bytes: AsyncIterable<Uint8Array>): Promise<void> {
  if (file === STANDARD_STREAM) return pipeline(bytes, process.stdout, { end: false });
  if (statSync(file, { throwIfNoEntry: false })?.isFile() === false) return writeFile(file, bytes);

  const draft = `${file}.${process.pid}.partial`;
  try {
    await writeFile(draft, bytes, { mode: 0o600, flush: true, signal: stopSignal() });
    await rename(draft, file);
  } finally {
    await rm(draft, { force: true });
  }
}
