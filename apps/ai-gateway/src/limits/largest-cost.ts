import { GatewayError, type Usd } from '@passgate/contracts';
import type { Estimate } from '@passgate/limits';
import type { ModelCall } from '../calls/model-caller';
import { mostPromptTokens } from '../metering/estimates';
import { largestCostOf, type Price } from '../prices/price';
import type { PriceList } from '../prices/prices';
import { leavesModelToProvider } from '../providers/model-choice';
import { outputRange } from './output-range';

const MILLION = 1_000_000n;

export const NO_OUTPUT: Omit<Estimate, 'prompt'> = {
  perOutputToken: { usd: 0n, tokens: 0 },
  outputTokens: { least: 0, most: 0 },
};

export interface LargestCost {
  estimate: Estimate;
  /** The call to make once the ledger has granted this many output tokens. */
  callWithin(outputTokens: number): ModelCall;
}

/** One for each target. Under a money budget, a target with no price cannot be called. */
export function pricesOf({ body, targets, fallbackPrice }: ModelCall, list: PriceList): Price[] {
  if (leavesModelToProvider(body)) {
    const message =
      "A budget cannot cover 'models', which leaves the price open. Use an alias with failover.";
    throw new GatewayError('refused', message);
  }
  return targets.map((target) => {
    const price = list(target) ?? fallbackPrice;
    if (price) return price;
    throw new GatewayError(
      'refused',
      `The price of '${target.credential.provider}:${target.model}' is unknown, so a budget ` +
        "cannot cover it. Set one under 'prices' in the config file or the console, or set the " +
        "endpoint's estimated_cost_per_1k_tokens_usd.",
    );
  });
}

/** The most that one attempt can cost at the dearest of `prices`. */
export function largestCost(call: ModelCall, prices: readonly Price[]): LargestCost {
  const { dialect, body } = call;
  const promptTokens = mostPromptTokens(body.json);
  const dearest = (usdAt: (price: Price) => Usd): Usd =>
    prices.map(usdAt).reduce((a, b) => (a > b ? a : b), 0n);
  const costWith = (outputTokens: number): Estimate['prompt'] => ({
    usd: dearest((price) => largestCostOf(price, promptTokens, outputTokens)),
    tokens: promptTokens + outputTokens,
  });

  const limit = dialect.outputLimit(body);
  // Some servers that speak Chat Completions read a limit of zero as none.
  if (limit !== undefined && (limit > 0 || dialect.name !== 'chat')) {
    return { estimate: { prompt: costWith(limit), ...NO_OUTPUT }, callWithin: () => call };
  }

  // A dialect spreads a limit over the answers that the request asks for, and gives each at least 1.
  const answers = dialect.outputLimit(dialect.withOutputLimit(body, 1)) ?? 1;
  const perToken = dearest((price) => (price(promptTokens).output + MILLION - 1n) / MILLION);
  return {
    estimate: {
      prompt: costWith(0),
      perOutputToken: { usd: perToken * BigInt(answers), tokens: answers },
      outputTokens: outputRange(call),
    },
    callWithin: (outputTokens) => ({
      ...call,
      body: dialect.withOutputLimit(body, outputTokens * answers),
    }),
  };
}
