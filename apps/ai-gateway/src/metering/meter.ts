import { formatUsd, type TrafficHead, type UsageOutcome } from '@passgate/contracts';
import { MAX_LOGGED_BODY_LENGTH } from '@passgate/usage';
import { NOTHING_SPENT, type Spending, type Tally } from './tally';

type Labels = Pick<UsageOutcome, 'target' | 'target_id' | 'stream' | 'cache_hit'>;

/** One request's account. Each step notes what it learns, and the outcome is read from here alone. */
export class Meter {
  readonly labels: Labels = {};
  /** For the answer, also when that is a refusal. */
  readonly headers: Record<string, string> = {};

  private readonly tallies: Tally[] = [];
  private readonly listeners: ((spending: Spending) => void)[] = [];
  private failure: { status: number; error: string } | undefined;
  private bodies: { request_body: string; response_body: string } | undefined;

  constructor(
    readonly head: TrafficHead,
    /** Aborts when the caller leaves. */
    readonly signal: AbortSignal,
  ) {}

  add(tally: Tally): void {
    this.tallies.push(tally);
  }

  /** The first failure is the cause; later ones follow from it. */
  fail(status: number, error: string): void {
    this.failure ??= { status, error };
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** Puts this request, and the answer to come, in the usage record. */
  logBodies(request: string): void {
    this.bodies = { request_body: request.slice(0, MAX_LOGGED_BODY_LENGTH), response_body: '' };
  }

  noteAnswer(piece: string): void {
    if (this.bodies && this.bodies.response_body.length < MAX_LOGGED_BODY_LENGTH) {
      this.bodies.response_body += piece;
    }
  }

  /** `listener` is called exactly once, whichever way the request ends. It must not throw. */
  onEnd(listener: (spending: Spending) => void): void {
    this.listeners.push(listener);
  }

  /** Over all attempts so far. */
  get spending(): Spending {
    return this.tallies.reduce((sum, tally) => add(sum, tally.spending), NOTHING_SPENT);
  }

  end(): UsageOutcome {
    const { spending } = this;
    for (const listener of this.listeners) listener(spending);

    const last = this.tallies.at(-1);
    return {
      status: 200,
      ...this.failure,
      ...this.labels,
      ...this.bodies,
      provider: last?.target.credential.provider,
      model: last?.target.credential.scrubAnswer(last.model),
      prompt_tokens: spending.tokens.prompt,
      completion_tokens: spending.tokens.completion,
      cache_read_tokens: spending.tokens.cacheRead,
      cache_write_tokens: spending.tokens.cacheWrite,
      usage_estimated: spending.estimated,
      cost_usd: spending.cost === undefined ? undefined : formatUsd(spending.cost),
    };
  }
}

function add(a: Spending, b: Spending): Spending {
  return {
    tokens: {
      prompt: a.tokens.prompt + b.tokens.prompt,
      completion: a.tokens.completion + b.tokens.completion,
      cacheRead: (a.tokens.cacheRead ?? 0) + (b.tokens.cacheRead ?? 0),
      cacheWrite: (a.tokens.cacheWrite ?? 0) + (b.tokens.cacheWrite ?? 0),
    },
    estimated: a.estimated || b.estimated,
    cost: a.cost === undefined || b.cost === undefined ? undefined : a.cost + b.cost,
  };
}
