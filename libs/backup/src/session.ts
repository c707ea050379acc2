import { withConnection } from '@passgate/database/migrations';
import type pg from 'pg';

/** Values must read back the same on any server, and no server's limits may cut a long job off. */
const SETTINGS = `
  SET DateStyle = 'ISO';
  SET IntervalStyle = 'postgres';
  SET extra_float_digits = 3;
  SET statement_timeout = 0;
  SET idle_in_transaction_session_timeout = 0`;

/** A connection for work on the whole database. What `work` has not committed is rolled back. */
export function withSession<Result>(
  databaseUrl: string,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  return withConnection(databaseUrl, async (client) => {
    await client.query(SETTINGS);
    return work(client);
  });
}
