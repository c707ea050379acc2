import { setTimeout as sleep } from 'node:timers/promises';
import { isDatabaseOutage } from '@passgate/database';
import { withConnection } from '@passgate/database/migrations';
import { StartError } from '@passgate/runtime';
import { describeFailure } from '../describe-failure';

const RETRY_MS = 500;

/** Waits out a PostgreSQL that is not up yet. One that refuses us will not change its mind. */
export async function waitForPostgres(
  databaseUrl: string,
  report: (progress: string) => void,
  timeoutMs = Infinity,
): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  for (let attempt = 0; ; attempt++) {
    try {
      await withConnection(databaseUrl, () => Promise.resolve());
      return;
    } catch (error) {
      const cause = describeFailure(error);
      if (!isDatabaseOutage(error) || performance.now() > deadline) {
        throw new StartError(`Cannot use the PostgreSQL in DATABASE_URL: ${cause}`);
      }
      if (attempt === 0) report(`Waiting for PostgreSQL (${cause}).`);
      await sleep(RETRY_MS);
    }
  }
}
