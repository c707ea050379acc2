import type { UsageRecord } from '@passgate/contracts';
import { eventually, type TestGateway } from '@passgate/testing';
import { Producer, usageRecord } from '../records/producer';
import { SAMPLE } from './sample-config';

const HOUR_MS = 3_600_000;
const BATCH_RECORDS = 500;

const ROUTES = [
  { target: 'fast', provider: 'openai', model: 'gpt-4o-mini', usdPerToken: 3e-7, ms: 520 },
  {
    target: 'smart',
    provider: 'anthropic',
    model: 'claude-sonnet-4-5',
    usdPerToken: 6e-6,
    ms: 1900,
  },
  { target: 'smart', provider: 'openai', model: 'gpt-4.1', usdPerToken: 3.5e-6, ms: 1300 },
];
const CALLERS = ['Web app', 'Mobile app', 'Nightly batch', 'Staging'];

interface Caller {
  id: number;
  project_id: number;
}

/** Records made-up calls in the sample's wrapper project, and an alert of each family. */
export async function recordSampleTraffic(
  gateway: TestGateway,
  { hours, perHour }: { hours: number; perHour: number },
): Promise<void> {
  const callers = await gateway.sql<Caller>(
    'SELECT id, project_id FROM api_tokens WHERE name = ANY($1) ORDER BY array_position($1, name)',
    [CALLERS],
  );
  const random = seededRandom();
  const now = Date.now();
  const records = Array.from({ length: hours * perHour }, () => now - random() * hours * HOUR_MS)
    // Days are busier than nights.
    .filter((at) => random() < 0.62 + 0.38 * Math.sin((at / HOUR_MS - 8) * (Math.PI / 12)))
    .map((at) => callAt(Math.floor(at), callers, random));

  const producer = await Producer.join(gateway);
  for (let first = 0; first < records.length; first += BATCH_RECORDS) {
    await producer.publishUsage(records.slice(first, first + BATCH_RECORDS));
  }
  const alert = { severity: 'warn', project_id: callers[0]?.project_id } as const;
  await producer.change({
    ...alert,
    event: 'budget.warning',
    target: 'Nightly batch',
    metadata: { measure: 'usd', period: 'month', spent: 32.04, cap: 40 },
  });
  await producer.change({
    ...alert,
    event: 'project.anomaly',
    target: 'Assistant',
    metadata: { kind: 'error_rate', value: 0.21, median: 0.012 },
  });
  await producer.close();

  await eventually(async () => {
    const rows = await gateway.sql('SELECT FROM request_logs');
    if (rows.length < records.length) throw new Error('The sample traffic is not stored yet.');
  });
}

function callAt(started_at: number, callers: Caller[], random: () => number): UsageRecord {
  const favouringFirst = <Item>(items: Item[]): Item =>
    items[Math.floor(random() ** 2 * items.length)] as Item;
  const { id: token_id, project_id } = favouringFirst(callers);
  const { usdPerToken, ms, ...route } = favouringFirst(ROUTES);
  const call = {
    started_at,
    token_id,
    project_id,
    ...route,
    path: `/api/${SAMPLE.wrapper}/v1/chat/completions`,
    user_agent: 'OpenAI/JS 6.49.0',
  };
  if (random() < 0.012)
    return usageRecord({ ...call, status: 429, error: 'Rate limit exceeded.', latency_ms: 4 });

  const [prompt_tokens, completion_tokens] = [
    Math.ceil(random() * 9000),
    Math.ceil(random() * 900),
  ];
  const cost_usd = ((prompt_tokens + completion_tokens) * usdPerToken).toFixed(9);
  return usageRecord({
    ...call,
    prompt_tokens,
    completion_tokens,
    cost_usd,
    latency_ms: Math.round(ms * (0.4 + random() * 1.2)),
  });
}

/** The Lehmer generator of Park and Miller. */
function seededRandom(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 2026;
  return () => (state = (state * 48_271) % modulus) / modulus;
}
