import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Periodic, type Task } from '@passgate/runtime';
import { Log } from '@passgate/telemetry';
import { Intake } from './intake/intake';

const RETRY_MS = 500;

/** What every replica does unasked. Each duty is safe to run on several at once. */
@Injectable()
export class Duties implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly running: Periodic[] = [];

  constructor(
    private readonly log: Log,
    private readonly intake: Intake,
  ) {}

  onApplicationBootstrap(): void {
    this.every(RETRY_MS, 'Storing requests', this.intake.usage());
    this.every(RETRY_MS, 'Storing changes', this.intake.changes());
    this.every(RETRY_MS, 'Storing audit notes', this.intake.notes());
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.running.map((duty) => duty.stop()));
  }

  private every(intervalMs: number, name: string, task: Task): void {
    this.running.push(new Periodic(name, intervalMs, this.log, task));
  }
}
