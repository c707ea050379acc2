import type { Usd } from '@passgate/contracts';
import type { Tokens } from '../metering/tokens';

const MILLION = 1_000_000n;

/** Each for a million tokens. */
export interface Rates {
  input: Usd;
  output: Usd;
  cacheRead: Usd;
  cacheWrite: Usd;
  cacheWriteHour: Usd;
}

/** A model's rates. Some rise with the size of the prompt. */
export type Price = (promptTokens: number) => Rates;

/** Cache tokens that have no rate of their own cost what other input does. */
export function ratesOf(known: Pick<Rates, 'input' | 'output'> & Partial<Rates>): Rates {
  const { input, output, cacheRead = input, cacheWrite = input } = known;
  const { cacheWriteHour = cacheWrite } = known;
  return { input, output, cacheRead, cacheWrite, cacheWriteHour };
}

export function flatPrice(known: Parameters<typeof ratesOf>[0]): Price {
  const rates = ratesOf(known);
  return () => rates;
}

/** Each token is priced once, as the one kind that it is. */
export function costOf(price: Price, tokens: Tokens): Usd {
  const rates = price(tokens.prompt);
  const { prompt, completion, cacheRead = 0, cacheWrite = 0 } = tokens;
  const forAnHour = Math.min(tokens.cacheWriteHour ?? 0, cacheWrite);
  return perMillion(
    BigInt(Math.max(0, prompt - cacheRead - cacheWrite)) * rates.input +
      BigInt(cacheRead) * rates.cacheRead +
      BigInt(cacheWrite - forAnHour) * rates.cacheWrite +
      BigInt(forAnHour) * rates.cacheWriteHour +
      BigInt(completion) * rates.output,
  );
}

/** The most that a call of this size can cost, whatever the provider's cache does with the prompt. */
export function largestCostOf(price: Price, promptTokens: number, outputTokens: number): Usd {
  const { input, cacheRead, cacheWrite, cacheWriteHour, output } = price(promptTokens);
  const dearest = [cacheRead, cacheWrite, cacheWriteHour].reduce((a, b) => (a > b ? a : b), input);
  return perMillion(BigInt(promptTokens) * dearest + BigInt(outputTokens) * output);
}

function perMillion(amount: bigint): Usd {
  return (amount + MILLION / 2n) / MILLION;
}
