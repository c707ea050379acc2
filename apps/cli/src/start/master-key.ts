import { withConnection } from '@passgate/database/migrations';
import { Environment, readMasterKey, StartError } from '@passgate/runtime';
import type { DataFolder } from '../data-folder/data-folder';

/** The key in the data folder. A new one is made only for a database that has never had one. */
export async function keptMasterKey(folder: DataFolder, databaseUrl: string): Promise<Buffer> {
  const { keyFile } = folder;
  const file = new Environment({ [keyFile]: folder.variables().PASSGATE_MASTER_KEY });
  const kept = readMasterKey(file, keyFile);
  if (kept) return kept;

  const { rowCount } = await withConnection(databaseUrl, (client) =>
    client.query('SELECT FROM gateway_settings WHERE key_fingerprint IS NOT NULL'),
  );
  if (rowCount === 0) return folder.generateMasterKey();
  throw new StartError(
    `This database's secrets are encrypted, but PASSGATE_MASTER_KEY is not set and ${keyFile} is missing.`,
  );
}
