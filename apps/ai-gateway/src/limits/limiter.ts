import { Injectable } from '@nestjs/common';
import { Budgets, RateLimits, type Budget, type Cost } from '@passgate/limits';
import type { Answer } from '../calls/answer';
import { ModelCaller, type ModelCall } from '../calls/model-caller';
import type { Destination } from '../endpoints/destination';
import type { Meter } from '../metering/meter';
import type { Spending } from '../metering/tally';
import { Prices } from '../prices/prices';
import { largestCost, NO_OUTPUT, pricesOf } from './largest-cost';
import { budgetsAt, rateLimitsAt } from './limits-at';

const NO_COST: Cost = { usd: 0n, tokens: 0 };

/** Keeps requests within their limits. One that has none reaches neither the ledger nor an estimate. */
@Injectable()
export class Limiter {
  constructor(
    private readonly rateLimits: RateLimits,
    private readonly budgets: Budgets,
    private readonly prices: Prices,
    private readonly caller: ModelCaller,
  ) {}

  /** Counts the request or throws 429. From here on, any answer carries the limit's headers. */
  async admit(destination: Destination, meter: Meter): Promise<void> {
    const limits = rateLimitsAt(destination, meter.head);
    if (limits.length > 0) Object.assign(meter.headers, await this.rateLimits.admit(limits));
  }

  /** Calls the model under a hold on every budget, or throws 402. The meter settles the hold. */
  call(call: ModelCall, destination: Destination, meter: Meter): Promise<Answer> {
    const budgets = budgetsAt(destination, meter.head);
    return budgets.length === 0 || call.dialect.isFree
      ? this.caller.call(call, meter)
      : this.callWithin(budgets, call, meter);
  }

  private async callWithin(budgets: Budget[], call: ModelCall, meter: Meter): Promise<Answer> {
    const needsPrices = budgets.some(({ measure }) => measure === 'usd');
    const largest = largestCost(call, needsPrices ? pricesOf(call, await this.prices.list()) : []);
    const hold = await this.budgets.hold(budgets, largest.estimate);
    meter.onEnd((spending) => hold.settle(costOf(spending)));

    const body = largest.bodyWithin(hold.outputTokens);
    return this.caller.call({ beforeFailover: this.topUp(budgets, meter), ...call, body }, meter);
  }

  /** The hold covers one attempt. What a failed one cost is held on top before the next begins. */
  private topUp(budgets: Budget[], meter: Meter): () => Promise<void> {
    let covered = NO_COST;
    return async () => {
      const spent = costOf(meter.spending);
      const prompt = { usd: spent.usd - covered.usd, tokens: spent.tokens - covered.tokens };
      if (prompt.tokens === 0) return;
      covered = spent;
      const hold = await this.budgets.hold(budgets, { prompt, ...NO_OUTPUT });
      meter.onEnd(() => hold.settle(NO_COST));
    };
  }
}

function costOf({ cost = 0n, tokens }: Spending): Cost {
  return { usd: cost, tokens: tokens.prompt + tokens.completion };
}
