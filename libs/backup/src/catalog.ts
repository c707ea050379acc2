// What the database holds is asked of PostgreSQL, so a new table needs no line of code here.

import type { Sql } from '@passgate/audit-chain';
import pg from 'pg';

export interface Table {
  name: string;
  columns: string[];
}

export interface Partition {
  name: string;
  parent: string;
  /** `FOR VALUES …` */
  bounds: string;
}

export interface Sequence {
  name: string;
  last_value: string;
}

export interface ForeignKey {
  table: string;
  name: string;
  definition: string;
}

export const quote = pg.escapeIdentifier;

const OUR_SCHEMA = '(SELECT oid FROM pg_namespace WHERE nspname = current_schema())';

export function nameList(names: string[]): string {
  return names.map((name) => quote(name)).join(', ');
}

/** A partitioned table counts once. The history of migrations and extensions' tables do not. */
export async function listTables(sql: Sql): Promise<Table[]> {
  const { rows } = await sql.query<Table>(`
    SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
      FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
     WHERE relnamespace = ${OUR_SCHEMA} AND relkind IN ('r', 'p') AND NOT relispartition
       AND relname <> '_prisma_migrations'
       AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = c.oid AND deptype = 'e')
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY relname ORDER BY relname`);
  return rows;
}

export async function listPartitions(sql: Sql): Promise<Partition[]> {
  const { rows } = await sql.query<Partition>(`
    SELECT c.relname AS name, parent.relname AS parent,
           pg_get_expr(c.relpartbound, c.oid) AS bounds
      FROM pg_class c
      JOIN pg_inherits ON inhrelid = c.oid
      JOIN pg_class parent ON parent.oid = inhparent
     WHERE c.relnamespace = ${OUR_SCHEMA} AND c.relkind = 'r' AND c.relispartition
     ORDER BY 1`);
  return rows;
}

/** Those that have been used. */
export async function listSequences(sql: Sql): Promise<Sequence[]> {
  const { rows } = await sql.query<Sequence>(`
    SELECT sequencename AS name, last_value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL ORDER BY 1`);
  return rows;
}

export async function listForeignKeys(sql: Sql): Promise<ForeignKey[]> {
  const { rows } = await sql.query<ForeignKey>(`
    SELECT relname AS table, conname AS name, pg_get_constraintdef(k.oid) AS definition
      FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid
     WHERE connamespace = ${OUR_SCHEMA} AND contype = 'f' AND conparentid = 0`);
  return rows;
}
