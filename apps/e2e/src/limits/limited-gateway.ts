import { setTimeout as sleep } from 'node:timers/promises';
import type { Hosted } from '@passgate/testing';
import { user, type MintedToken, type TestProject } from '../endpoints/test-project';

const HOUR_MS = 3_600_000;

/** Two edges and two ai-gateways. The last two processes are the ai-gateways. */
export const TWO_OF_EACH: Hosted[] = [
  ['edge-auth', 'control-plane', 'token-admin', 'audit-sink'],
  ['edge-auth'],
  ['ai-gateway'],
  ['ai-gateway'],
];

/** A whole answer of the mock's costs one cent at any of these, and its prompt nothing. */
export const CENT_PRICES = ['parrot', 'gated', 'cut', 'broken', 'busy'].map((model) => ({
  provider: 'openai',
  model,
  input: 0,
  output: 100,
}));

export interface Usage {
  requests: number;
  total_tokens: number;
  spent_usd: number;
  held_usd: number;
}

export function aliasOf(name: string, first: string, next: string): object {
  const failover = [{ credential: 'openai', provider_model: next }];
  return { name, credential: 'openai', provider_model: first, failover };
}

/** It holds exactly one cent. */
export function centCall(model: string, members: object = {}): object {
  return { model: `openai:${model}`, messages: [user('hi')], max_tokens: 100, ...members };
}

export function usageOf(
  project: TestProject,
  { uuid }: MintedToken,
): Promise<Usage & { today: Usage }> {
  return project.manage('GET', `/admin/tokens/${uuid}/usage`);
}

/** Hours, days and months all end on the hour. Waits for that if it is less than `ms` away. */
export async function clearOfTheHour(ms: number): Promise<void> {
  const left = HOUR_MS - (Date.now() % HOUR_MS);
  if (left < ms) await sleep(left + 100);
}

/** Has every replica open its connections. A first round that times out may still use up a limit. */
export async function warmUp(wrapper: TestProject): Promise<void> {
  const { token } = await wrapper.mint({ rate_limit_per_minute: 1000 });
  await times(16, () => wrapper.post('/v1/chat/completions', centCall('parrot'), token));
}

export function times<Result>(count: number, call: () => Promise<Result>): Promise<Result[]> {
  return Promise.all(Array.from({ length: count }, call));
}

export function countByStatus(answers: { status: number }[]): Record<number, number> {
  const counts: Record<number, number> = {};
  for (const { status } of answers) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}
