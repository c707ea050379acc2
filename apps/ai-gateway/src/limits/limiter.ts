import { Injectable } from '@nestjs/common';
import {
  Budgets,
  RateLimits,
  type Budget,
  type Cost,
  type Hold,
  type RateLimit,
} from '@passgate/limits';
import type { Answer } from '../calls/answer';
import { ModelCaller, type ModelCall } from '../calls/model-caller';
import type { Destination } from '../endpoints/destination';
import type { Meter } from '../metering/meter';
import type { Spending } from '../metering/tally';
import { Prices } from '../prices/prices';
import { largestCost, NO_OUTPUT, pricesOf, type LargestCost } from './largest-cost';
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
  admit(destination: Destination, meter: Meter): Promise<void> {
    return this.count(rateLimitsAt(destination, meter.head), meter);
  }

  /** Calls the model under a hold on every budget, or throws 402. The meter settles the hold. */
  call(call: ModelCall, destination: Destination, meter: Meter): Promise<Answer> {
    return this.callWithin(budgetsAt(destination, meter.head), call, meter);
  }

  /**
   * `admit`, `prepare` and `call`. A request under both kinds of limit is counted together with its
   * hold, which saves a wait for the ledger. Once a limit has refused, the count comes first again,
   * so that a flood is turned away before any work is done for it.
   */
  async admitAndCall(
    destination: Destination,
    meter: Meter,
    prepare: () => Promise<ModelCall>,
  ): Promise<Answer> {
    const limits = rateLimitsAt(destination, meter.head);
    const budgets = budgetsAt(destination, meter.head);
    if (limits.length === 0 || budgets.length === 0 || this.rateLimits.hasRefused(limits)) {
      await this.count(limits, meter);
      return this.callWithin(budgets, await prepare(), meter);
    }

    let call: ModelCall;
    let largest: LargestCost | undefined;
    try {
      call = await prepare();
      largest = await this.largestCostOf(call, budgets);
    } catch (error) {
      await this.count(limits, meter);
      throw error;
    }
    const both = largest && (await this.budgets.countAndHold(limits, budgets, largest.estimate));
    if (!largest || !both) {
      await this.count(limits, meter);
      return this.callWithin(budgets, call, meter);
    }
    Object.assign(meter.headers, both.headers);
    return this.callUnder(both.hold, budgets, largest.callWithin(both.hold.outputTokens), meter);
  }

  private async count(limits: RateLimit[], meter: Meter): Promise<void> {
    if (limits.length > 0) Object.assign(meter.headers, await this.rateLimits.admit(limits));
  }

  private async callWithin(budgets: Budget[], call: ModelCall, meter: Meter): Promise<Answer> {
    const largest = budgets.length > 0 && (await this.largestCostOf(call, budgets));
    if (!largest) return this.caller.call(call, meter);
    const hold = await this.budgets.hold(budgets, largest.estimate);
    return this.callUnder(hold, budgets, largest.callWithin(hold.outputTokens), meter);
  }

  /** Undefined for a call that costs nothing. */
  private async largestCostOf(
    call: ModelCall,
    budgets: Budget[],
  ): Promise<LargestCost | undefined> {
    if (call.dialect.isFree) return undefined;
    const needsPrices = budgets.some(({ measure }) => measure === 'usd');
    return largestCost(call, needsPrices ? pricesOf(call, await this.prices.list()) : []);
  }

  private callUnder(hold: Hold, budgets: Budget[], call: ModelCall, meter: Meter): Promise<Answer> {
    meter.onEnd((spending) => hold.settle(costOf(spending)));
    return this.caller.call({ beforeFailover: this.topUp(budgets, meter), ...call }, meter);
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
