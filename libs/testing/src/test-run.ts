import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres } from '@passgate/embedded';

/** Starts what a run of tests or benchmarks shares, and returns the way to end it. */
export async function startTestRun({ durable = false } = {}): Promise<() => Promise<void>> {
  const folder = await mkdtemp(join(tmpdir(), 'passgate-tests-'));
  const postgres = await startEmbeddedPostgres({ folder: join(folder, 'shared'), durable });
  process.env.PASSGATE_TEST_FOLDER = folder;
  process.env.PASSGATE_TEST_POSTGRES = postgres.url;

  return async () => {
    await postgres.stop();
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  };
}
