import { rotateMasterKey, storedFingerprint } from '@passgate/backup';
import { withConnection } from '@passgate/database/migrations';
import { Environment, readMasterKey, required, StartError } from '@passgate/runtime';
import { Keys } from '@passgate/secrets';
import { Command } from 'commander';
import { withDatabase } from '../connecting/with-database';
import { DataFolder } from '../data-folder/data-folder';
import { gatewayKeys } from '../records/gateway-keys';
import { KeyFile } from '../records/key-file';

const NEW_KEY = 'PASSGATE_NEW_MASTER_KEY';

export const rotateMasterKeyCommand = new Command('rotate-master-key')
  .summary('encrypt the stored secrets under a new master key')
  .description(
    `Needs a stopped gateway, and the new key in ${NEW_KEY}. A key that lies in the data folder ` +
      'is replaced there, by a generated one if that variable is unset. Every session ends.',
  )
  .option('--force', 'go ahead although others are connected to the database')
  .action(rotate);

async function rotate({ force }: { force?: boolean }): Promise<void> {
  const env = new Environment(process.env);
  const folder = new DataFolder(env);
  folder.assertFree();
  const from = gatewayKeys();
  const given = readMasterKey(env, NEW_KEY);
  if (given && new Keys(given).fingerprint === from.fingerprint) {
    throw new StartError(`${NEW_KEY} is the key that is in use.`);
  }
  const keyFile = new KeyFile(folder.keyFile);

  await withDatabase(async (databaseUrl) => {
    const rotateTo = async (key: Buffer): Promise<void> => {
      const secrets = await rotateMasterKey(databaseUrl, { from, to: new Keys(key), force });
      console.log(`Secrets encrypted under the new key: ${secrets}.`);
    };

    if (!(await keyFile.holds(from))) {
      await rotateTo(required(NEW_KEY, given));
      console.log('Set PASSGATE_MASTER_KEY to the new key. Earlier backups need the old one.');
      return;
    }
    if (await keyFile.awaits(await withConnection(databaseUrl, storedFingerprint))) {
      console.log('Finishing a rotation that was interrupted.');
    } else {
      await rotateTo(await keyFile.prepare(given));
    }
    const retired = await keyFile.replace();
    console.log(`The new key is in ${keyFile.path}. Earlier backups need the one in ${retired}.`);
  });
}
