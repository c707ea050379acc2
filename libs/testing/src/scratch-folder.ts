import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new private folder, removed when the Jest run ends. */
export function scratchFolder(): string {
  return mkdtempSync(join(process.env.PASSGATE_TEST_FOLDER ?? tmpdir(), 'passgate-'));
}
