import { setTimeout as sleep } from 'node:timers/promises';
import type { Log } from '@passgate/telemetry';

/** Resolve to true if there is more to do, and the task runs again at once. */
export type Task = (stopping: AbortSignal) => Promise<unknown>;

/** Runs a task now and then again and again, never twice at once, whatever it throws. */
export class Periodic {
  private readonly aborter = new AbortController();
  private readonly running: Promise<void>;

  constructor(name: string, intervalMs: number, log: Log, task: Task) {
    this.running = this.repeat(name, intervalMs, log, task);
  }

  /** Resolves when the run that is under way has ended. */
  stop(): Promise<void> {
    this.aborter.abort();
    return this.running;
  }

  private async repeat(name: string, intervalMs: number, log: Log, task: Task): Promise<void> {
    const { signal } = this.aborter;
    let failing = false;
    while (!signal.aborted) {
      try {
        const more = await task(signal);
        failing = false;
        if (more === true) continue;
      } catch (error) {
        // An outage is logged when it begins, not once per attempt.
        if (!failing) log.warn(`${name} failed, and will be tried again.`, { error });
        failing = true;
      }
      await sleep(intervalMs, undefined, { signal }).catch(() => undefined);
    }
  }
}
