import { formatLink } from '@passgate/audit-chain';
import { restore } from '@passgate/backup';
import { Command } from 'commander';
import { withDatabase } from '../connecting/with-database';
import { openBackup, sizeOf, STANDARD_STREAM } from '../records/backup-files';
import { gatewayKeys } from '../records/gateway-keys';
import { formatSize, showingProgress } from '../records/progress-display';

export const restoreCommand = new Command('restore')
  .summary('load a backup into an empty database')
  .description(
    'Restores into DATABASE_URL, or else into the data folder: all of the backup, or nothing. ' +
      'Needs the master key that the backup was made with.',
  )
  .argument('<file>', `${STANDARD_STREAM} for standard input`)
  .action(restoreFrom);

async function restoreFrom(file: string): Promise<void> {
  const keys = gatewayKeys();
  const size = sizeOf(file);
  const backup = await openBackup(file, keys);

  const { manifest, skipped } = await withDatabase(
    (databaseUrl) =>
      showingProgress(
        () => formatSize(backup.bytesRead) + (size ? ` of ${formatSize(size)}` : ''),
        (onProgress) => restore(databaseUrl, keys, backup, onProgress),
      ),
    { create: true },
  );
  for (const table of skipped) console.error(`Left out ${table}, which is no table of Passgate's.`);
  console.log(`Restored the backup of ${manifest.created_at}.`);
  if (manifest.audit_head) console.log(`Audit head: ${formatLink(manifest.audit_head)}`);
}
