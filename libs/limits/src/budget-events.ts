import { Injectable } from '@nestjs/common';
import { Changes } from '@passgate/changes';
import { formatUsd, GATEWAY_ACTOR } from '@passgate/contracts';
import { Log } from '@passgate/telemetry';
import type { Balance, Claim } from './admission';

type BudgetEvent = 'budget.warning' | 'budget.exhausted';
type Standing = Pick<Claim, 'counter' | 'cap'> & Balance;

const WARNING_PERCENT = 80n;

/** Writes each of a budget's two events once a window, however many replicas see it coming. */
@Injectable()
export class BudgetEvents {
  private readonly writing = new Map<string, Promise<void>>();

  constructor(
    private readonly changes: Changes,
    private readonly log: Log,
  ) {}

  afterSettling(standing: Standing): void {
    const spent = standing.used - standing.held;
    if (spent === 0n) return;
    if (spent * 100n >= standing.cap * WARNING_PERCENT) this.announce('budget.warning', standing);
    if (spent >= standing.cap) this.announce('budget.exhausted', standing);
  }

  /**
   * Holds keep spend from ever passing the cap, so it seldom lands on it either. A budget is used
   * up when it refuses a request that it would have admitted at the start of its window.
   */
  afterRefusing(standing: Standing, wanted: bigint): void {
    if (wanted <= standing.cap) this.announce('budget.exhausted', standing);
  }

  async idle(): Promise<void> {
    await Promise.all(this.writing.values());
  }

  /** A write that fails is tried again when the counter is next used. */
  private announce(event: BudgetEvent, standing: Standing): void {
    const id = `${event} ${standing.counter.key}`;
    if (standing.announced.includes(event) || this.writing.has(id)) return;
    const written = this.write(event, standing)
      .catch((error: unknown) => this.log.warn('Could not write a budget event.', { error }))
      .finally(() => this.writing.delete(id));
    this.writing.set(id, written);
  }

  private write(event: BudgetEvent, { counter, cap, used, held }: Standing): Promise<void> {
    const { key, subject, measure, period, endsAt } = counter;
    return this.changes.stage(GATEWAY_ACTOR, async (tx, record) => {
      const { count } = await tx.ledgerCounter.updateMany({
        where: { key, NOT: { announced: { has: event } } },
        data: { announced: { push: event } },
      });
      if (count === 0) return;
      record({
        event,
        severity: event === 'budget.warning' ? 'warn' : 'err',
        organization_id: subject.organizationId,
        project_id: subject.projectId,
        token_id: subject.kind === 'token' ? Number(subject.id) : undefined,
        target: subject.name,
        metadata: {
          subject: subject.kind,
          measure,
          period,
          spent: Number(formatUsd(used - held)),
          held: Number(formatUsd(held)),
          cap: Number(formatUsd(cap)),
          resets_at: new Date(endsAt),
        },
        invalidates: [],
      });
    });
  }
}
