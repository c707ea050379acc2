import type pg from 'pg';

/** The row of a query that always has one, such as an aggregate. */
export function onlyRow<Row extends pg.QueryResultRow>({ rows: [row] }: pg.QueryResult<Row>): Row {
  if (!row) throw new Error('A query returned no row.');
  return row;
}
