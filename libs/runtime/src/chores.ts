import type { OnModuleDestroy } from '@nestjs/common';
import type { Log } from '@passgate/telemetry';
import { Periodic, type Task } from './periodic';

/** A service's periodic tasks. They stop with the service. */
export class Chores implements OnModuleDestroy {
  private readonly running: Periodic[] = [];

  constructor(private readonly log: Log) {}

  start(name: string, intervalMs: number, task: Task): void {
    this.running.push(new Periodic(name, intervalMs, this.log, task));
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.running.map((chore) => chore.stop()));
  }
}
