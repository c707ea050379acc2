import type { NatsSettings } from '@passgate/bus';
import { type EmbeddedServer, startEmbeddedNats, startEmbeddedPostgres } from '@passgate/embedded';
import { natsVariables } from '@passgate/runtime';
import { waitForPostgres } from '../connecting/wait-for-postgres';
import { whenAborted } from '../hosting/stop-signal';
import type { StartPlan } from './start-plan';

export interface Servers {
  databaseUrl: string;
  nats: NatsSettings;
  /** Aborts when the process is asked to stop, or one of its own servers has crashed. */
  ending: AbortSignal;
}

/** Runs `work` on a PostgreSQL and a NATS, starting for it whichever the plan does not name. */
export async function withServers(
  plan: StartPlan,
  stopping: AbortSignal,
  work: (servers: Servers) => Promise<void>,
): Promise<void> {
  const { folder } = plan;
  const running: EmbeddedServer[] = [];
  const crash = new AbortController();
  const own = async (name: string, start: () => Promise<EmbeddedServer>): Promise<string> => {
    console.error(`Starting ${name}`);
    const server = await start();
    running.push(server);
    void server.crashed.then((error) => crash.abort(error));
    return server.url;
  };

  try {
    const databaseUrl =
      plan.databaseUrl ??
      (await own('PostgreSQL', () => startEmbeddedPostgres({ folder: folder.postgres })));
    if (plan.databaseUrl) {
      await Promise.race([waitForPostgres(databaseUrl, console.error), whenAborted(stopping)]);
    }
    if (stopping.aborted) return;

    const options = { folder: folder.nats, report: console.error };
    const nats = plan.nats ?? {
      servers: [new URL(await own('NATS', () => startEmbeddedNats(options)))],
    };
    folder.announce({ DATABASE_URL: databaseUrl, ...natsVariables(nats) });

    await work({ databaseUrl, nats, ending: AbortSignal.any([stopping, crash.signal]) });
    crash.signal.throwIfAborted();
  } finally {
    await Promise.all(running.map((server) => server.stop()));
  }
}
