import type { Log } from '@passgate/telemetry';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient, type Prisma } from './generated/client';

/** Short, so that a request gets a prompt 503 while PostgreSQL is away. */
const CONNECT_TIMEOUT_MS = 3000;
const TRANSACTION_TIMEOUT_MS = 30_000;

export type Transaction = Prisma.TransactionClient;

export class Database extends PrismaClient {
  /** The same connections, for SQL that Prisma cannot express or that must be fast. */
  readonly pool: pg.Pool;

  constructor(url: string, log: Log, maxConnections = 10) {
    const pool = new pg.Pool({
      connectionString: url,
      max: maxConnections,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      // Prisma reads timestamps as if the session were in UTC.
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it
      onConnect: (client) => client.query("SET TIME ZONE 'UTC'"),
    });
    pool.on('error', (error) => log.debug('An idle database connection closed.', { error }));
    // A connection that dies while checked out fails its query; unheard, it would end the process.
    pool.on('connect', (client) => client.on('error', () => undefined));

    super({
      adapter: new PrismaPg(pool, { disposeExternalPool: false }),
      errorFormat: 'minimal',
      transactionOptions: { maxWait: CONNECT_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS },
    });
    this.pool = pool;
  }

  /** Prisma loads its compiler in its first query, and blocks the process while it does. */
  async warmUp(): Promise<void> {
    await this.gatewaySettings.findFirst();
  }

  async close(): Promise<void> {
    await this.$disconnect();
    await this.pool.end();
  }
}
