import { GatewayError, type Page } from '@passgate/contracts';
import type { Database } from '@passgate/database';
import type pg from 'pg';
import { inTransaction } from './in-transaction';

const PATIENCE_SECONDS = 20;
const QUERY_CANCELED = '57014';

/** Runs a query whose filter may match little in a long log, and so may have to be given up. */
export async function search<Row extends pg.QueryResultRow>(
  database: Database,
  text: string,
  values: unknown[],
): Promise<Row[]> {
  try {
    return await inTransaction(database, async (sql) => {
      await sql.query(`SET LOCAL statement_timeout = '${PATIENCE_SECONDS}s'; SET LOCAL jit = off`);
      return (await sql.query<Row>(text, values)).rows;
    });
  } catch (error) {
    if ((error as { code?: unknown }).code !== QUERY_CANCELED) throw error;
    const message = `The search took more than ${PATIENCE_SECONDS} s. Narrow it by project, token or time.`;
    throw new GatewayError('refused', message);
  }
}

/** `rows` holds one more than the limit, if there is a next page. */
export function pageOf<Row>(rows: Row[], limit: number, cursorOf: (row: Row) => string): Page<Row> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit), next_cursor: last ? cursorOf(last) : null };
}
