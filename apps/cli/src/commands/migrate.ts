import { migrate } from '@passgate/database/migrations';
import { Environment, readDatabaseUrl, required } from '@passgate/runtime';
import { Command } from 'commander';
import { waitForPostgres } from '../hosting/wait-for-postgres';

const PATIENCE_MS = 60_000;

export const migrateCommand = new Command('migrate')
  .summary("bring the database's schema up to date")
  .description('Applies the migrations that the database lacks. Safe to run twice at once.')
  .action(async () => {
    const databaseUrl = required('DATABASE_URL', readDatabaseUrl(new Environment(process.env)));
    await waitForPostgres(databaseUrl, console.error, PATIENCE_MS);
    for (const name of await migrate(databaseUrl)) console.log(`Applied ${name}`);
    console.log('The schema is up to date.');
  });
