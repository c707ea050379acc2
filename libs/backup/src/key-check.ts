import type { Sql } from '@passgate/audit-chain';
import { WRONG_MASTER_KEY } from '@passgate/runtime';
import type { Keys } from '@passgate/secrets';

/** Undefined for a database on which no service has ever started. */
export async function storedFingerprint(sql: Sql): Promise<string | undefined> {
  const table = await sql.query(`SELECT WHERE to_regclass('gateway_settings') IS NOT NULL`);
  if (table.rowCount === 0) return undefined;
  const { rows } = await sql.query<{ key_fingerprint: string | null }>(
    'SELECT key_fingerprint FROM gateway_settings',
  );
  return rows[0]?.key_fingerprint ?? undefined;
}

/** Unlike the check with which a service starts, this one never claims the database for a key. */
export async function assertKeyOfDatabase(sql: Sql, keys: Keys): Promise<void> {
  const fingerprint = await storedFingerprint(sql);
  if (fingerprint === undefined) throw new Error('No gateway has ever run on this database.');
  if (fingerprint !== keys.fingerprint) throw new Error(WRONG_MASTER_KEY);
}
