import type { ChainedEntry } from './link';
import type { Sql } from './sql';

const PAGE_ROWS = 2000;

/** The driver gives a number for PostgreSQL's `infinity`. */
type Row = Omit<ChainedEntry, 'created_at'> & { created_at: Date | number };

/** The entries after `afterId`, in the chain's order, in bounded memory. */
export async function* chainedEntries(sql: Sql, afterId: number): AsyncGenerator<ChainedEntry> {
  for (let after = afterId; ;) {
    const { rows } = await sql.query<Row>(
      `SELECT a.id::float8, uuid, event, severity, actor, via, organization_id, project_id,
              token_id, target, metadata, ip_address, user_agent, created_at, hash
         FROM audit_logs a WHERE a.id > $1 ORDER BY a.id LIMIT $2`,
      [after, PAGE_ROWS],
    );
    for (const row of rows) yield { ...row, created_at: new Date(row.created_at).toJSON() };

    const last = rows[PAGE_ROWS - 1];
    if (!last) return;
    after = last.id;
  }
}
