import type { Host } from '@passgate/runtime';
import { whenAborted } from './stop-signal';

export interface HostPlan {
  stopping: AbortSignal;
  /** Runs once the ports are bound, so that probes are answered while it waits. */
  checkDatabase?: () => Promise<void>;
  onReady?: () => Promise<void>;
}

/** Starts the services, serves until told to stop, and drains. */
export async function runHost(host: Host, plan: HostPlan): Promise<void> {
  const { log } = host.runtime;
  const stopAsked = whenAborted(plan.stopping);
  const start = async (): Promise<void> => {
    await host.start(plan.checkDatabase);
    log.info('Ready.');
    await plan.onReady?.();
  };

  try {
    await Promise.race([start(), stopAsked]);
    await stopAsked;
    log.info('Stopping: open requests may finish.');
  } finally {
    await host.stop();
  }
}
