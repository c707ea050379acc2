import type { Host, StartHooks } from '@passgate/runtime';
import { whenAborted } from './stop-signal';

/** Starts the services, serves until `stopping` aborts, and drains. */
export async function runHost(host: Host, stopping: AbortSignal, hooks: StartHooks): Promise<void> {
  const stopAsked = whenAborted(stopping);
  try {
    if (!stopping.aborted) await Promise.race([host.start(hooks), stopAsked]);
    await stopAsked;
    host.runtime.log.info('Stopping: open requests may finish.');
  } finally {
    await host.stop();
  }
}
