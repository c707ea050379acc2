import { Injectable } from '@nestjs/common';
import { GatewayError } from '@passgate/contracts';
import { Clock } from '@passgate/runtime';
import { shortfalls, type Balance, type Claim } from './admission';
import { counterAt, ONE, type Subject } from './counter';
import { Ledger } from './ledger';
import { secondsUntil } from './window';

export interface RateLimit {
  subject: Subject;
  period: 'minute' | 'hour';
  requests: number;
}

@Injectable()
export class RateLimits {
  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
  ) {}

  /**
   * Counts `count` requests against every limit, or none of them and throws 429. Gives the headers
   * that the answer carries, which describe the limit with the least left.
   */
  async admit(limits: RateLimit[], count = 1): Promise<Record<string, string>> {
    if (limits.length === 0) return {};
    const now = this.clock.now();
    const base = BigInt(count) * ONE;
    const claims = limits.map(({ subject, period, requests }) => ({
      counter: counterAt(subject, 'requests', period, now),
      cap: BigInt(requests) * ONE,
      base,
      perUnit: 0n,
    }));
    const verdict = await this.ledger.take({ claims, least: 0, most: 0 });

    const [exceeded] = shortfalls(verdict, 0);
    if (exceeded) throw refusal(exceeded, this.clock.now());
    const tightest = verdict.found.reduce((a, b) => (b.cap - b.used < a.cap - a.used ? b : a));
    return headersOf(tightest, tightest.cap - tightest.used - base, this.clock.now());
  }
}

function refusal(exceeded: Claim & Balance, now: number): GatewayError {
  const { period, endsAt } = exceeded.counter;
  const seconds = secondsUntil(endsAt, now);
  return new GatewayError('rate_limited', 'Rate limit exceeded.', {
    retryAfterSeconds: seconds,
    extra: { scope: period, retry_after: seconds },
    headers: headersOf(
      exceeded,
      exceeded.used < exceeded.cap ? exceeded.cap - exceeded.used : 0n,
      now,
    ),
  });
}

function headersOf({ counter, cap }: Claim, left: bigint, now: number): Record<string, string> {
  return {
    'ratelimit-limit': String(cap / ONE),
    'ratelimit-remaining': String(left / ONE),
    'ratelimit-reset': String(secondsUntil(counter.endsAt, now)),
  };
}
