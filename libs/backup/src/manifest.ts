import { json } from 'node:stream/consumers';
import type { Link } from '@passgate/audit-chain';
import type { Partition, Sequence, Table } from './catalog';
import type { BackupReader } from './file/backup-reader';

/** A backup's first section. Each table follows as a section of its own, in COPY's text format. */
export interface Manifest {
  /** ISO 8601 */
  created_at: string;
  /** They define the schema that the rows belong to. */
  migrations: string[];
  audit_head: Link | null;
  tables: Table[];
  partitions: Partition[];
  sequences: Sequence[];
}

export interface Progress {
  table: string;
  tablesDone: number;
  tables: number;
}

export type ProgressListener = (progress: Progress) => void;

export async function readManifest(backup: BackupReader): Promise<Manifest> {
  return (await json(backup.section())) as Manifest;
}
