import type { Database } from '@passgate/database';
import type { Keys } from '@passgate/secrets';
import { StartError } from './environment';

export const WRONG_MASTER_KEY =
  "PASSGATE_MASTER_KEY is not the key that this database's secrets are encrypted with.";

/** A database belongs to the first key that is used with it. */
export async function assertMasterKey(database: Database, keys: Keys): Promise<void> {
  const { rows } = await database.pool.query<{ key_fingerprint: string }>(
    `UPDATE gateway_settings SET key_fingerprint = coalesce(key_fingerprint, $1)
     RETURNING key_fingerprint`,
    [keys.fingerprint],
  );
  if (rows[0]?.key_fingerprint !== keys.fingerprint) throw new StartError(WRONG_MASTER_KEY);
}
