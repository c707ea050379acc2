import { formatUsd } from '@passgate/contracts';
import { BundledPrices } from './bundled-prices';
import { costOf, largestCostOf } from './price';

const NOW = Date.parse('2026-01-15T12:00:00Z');
const prices = await BundledPrices.load();
const sonnet = prices.of('anthropic', 'claude-sonnet-4-5', NOW)!;

test('one token costs exactly its share of the listed price', () => {
  const price = prices.of('openai', 'gpt-4o-mini-2024-07-18', NOW)!;
  expect(formatUsd(costOf(price, { prompt: 1, completion: 1 }))).toBe('0.00000075');
});

test('each kind of token is priced once', () => {
  const tokens = { prompt: 1110, completion: 5, cacheRead: 1000, cacheWrite: 100 };
  // 10 at $3, 1,000 at $0.30, 60 at $3.75, 40 at $6 and 5 at $15 a million.
  expect(formatUsd(costOf(sonnet, { ...tokens, cacheWriteHour: 40 }))).toBe('0.00087');
});

test('a long prompt moves the whole call to the higher rates', () => {
  const cost = (prompt: number) => formatUsd(costOf(sonnet, { prompt, completion: 0 }));
  expect([cost(200_000), cost(200_001)]).toEqual(['0.6', '1.200006']);
});

test('the largest cost covers a prompt that is all written to the cache', () => {
  const dearest = { prompt: 500, completion: 50, cacheWrite: 500, cacheWriteHour: 500 };
  expect(largestCostOf(sonnet, 500, 50)).toBe(costOf(sonnet, dearest));
});

test('a model that the list lacks has no price', () => {
  expect(prices.of('openai', 'no-such-model', NOW)).toBeUndefined();
});
