import { parseUsd } from '@passgate/contracts';
import type { Database } from '@passgate/database';
import { counterKey, type Amount, type Subject } from './counter';
import { windowAt } from './window';

export interface Spending {
  /** Includes the holds of replicas that have gone silent. */
  spent: Amount;
  held: Amount;
}

/** Each subject's money in the current window. Undefined for one that has had no budget in it. */
export async function readSpending(
  database: Database,
  subjects: Pick<Subject, 'kind' | 'id'>[],
  period: 'day' | 'month',
  now: number,
): Promise<(Spending | undefined)[]> {
  const keys = subjects.map((subject) => counterKey(subject, 'usd', period, windowAt(period, now)));
  const { rows } = await database.pool.query<{ key: string; used: string; held: string }>(
    `SELECT key, used, (SELECT coalesce(sum(held), 0) FROM ledger_shares
                         WHERE counter_key = key AND expires_at > $2) AS held
       FROM ledger_counters WHERE key = ANY($1)`,
    [keys, new Date(now)],
  );
  const found = new Map(rows.map((row) => [row.key, row]));
  return keys.map((key) => {
    const row = found.get(key);
    return row && { spent: parseUsd(row.used) - parseUsd(row.held), held: parseUsd(row.held) };
  });
}
