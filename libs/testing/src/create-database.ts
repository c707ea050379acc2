import { randomUUID } from 'node:crypto';
import { migrate, withConnection } from '@passgate/database/migrations';

export interface TestDatabase {
  readonly url: string;
  /** Optional: the whole server goes when the Jest run ends. */
  drop(): Promise<void>;
}

const TEMPLATE = 'migrated';

/** A fresh database on the PostgreSQL that the Jest run shares. */
export async function createDatabase({ migrated = true } = {}): Promise<TestDatabase> {
  const name = `test_${randomUUID().replaceAll('-', '')}`;
  await withConnection(urlOf('postgres'), async (client) => {
    // Jest's workers take turns: a template cannot be copied while it is being migrated.
    await client.query('SELECT pg_advisory_lock(1)');
    const found = await client.query('SELECT FROM pg_database WHERE datname = $1', [TEMPLATE]);
    if (migrated && found.rowCount === 0) {
      await client.query('DROP DATABASE IF EXISTS draft');
      await client.query('CREATE DATABASE draft');
      await migrate(urlOf('draft'));
      await client.query(`ALTER DATABASE draft RENAME TO ${TEMPLATE}`);
    }
    await client.query(`CREATE DATABASE ${name} TEMPLATE ${migrated ? TEMPLATE : 'template0'}`);
  });

  return {
    url: urlOf(name),
    drop: async () => {
      await withConnection(urlOf('postgres'), (client) =>
        client.query(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`),
      );
    },
  };
}

function urlOf(database: string): string {
  const server = process.env.PASSGATE_TEST_POSTGRES;
  if (!server) throw new Error('No shared PostgreSQL: call startTestRun() first, as Jest does.');
  return new URL(database, server).href;
}
