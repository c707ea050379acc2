// What storing a request costs, and whether reading gets slower as the request log grows.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, startGateway } from '@passgate/testing';
import { Producer, usageRecord } from '../records/producer';
import { fillRequestLog, PROJECTS, TOKENS } from './rig/request-history';
import { percentile, printMachine, printTable, rounded } from './rig/figures';
import { childrenRunning, cpuUsOf } from './rig/processes';

const FEW_ROWS = 10_000;
const MANY_ROWS = Number(process.env.ROWS ?? 10_000_000);
const CALLS = 200;
const ADMIN_TOKEN = `pg_live_${'a'.repeat(64)}`;
/** As the recorder sends 4,000 requests a second. */
const [MESSAGES, RECORDS_PER_MESSAGE, MESSAGE_INTERVAL_MS] = [400, 80, 20];

const gateway = await startGateway({
  processes: ['rest', ['audit-sink']],
  config: {
    settings: { mcp_control_plane: true },
    projects: Array.from({ length: PROJECTS }, (_, at) => ({
      name: `Project ${at}`,
      project_type: 'ai_wrapper',
      tokens: at === 0 ? [{ name: 'Admin', scopes: ['admin'], token: ADMIN_TOKEN }] : [],
    })),
  },
});

async function medianMs(path: string, token: string, body?: object): Promise<string> {
  const times: number[] = [];
  while (times.length < 2 * CALLS) {
    const started = performance.now();
    const { status, text } = await gateway.request(body ? 'POST' : 'GET', path, { token, body });
    times.push(performance.now() - started);
    if (status !== 200 || text.includes('"error":{')) throw new Error(`${path}: ${text}`);
  }
  return rounded(percentile(times.slice(CALLS), 50), 1);
}

async function measureReading(rows: number): Promise<Record<string, string>> {
  const { token, project } = await fillRequestLog(gateway.databaseUrl, rows);
  const jwt = await gateway.adminJwt();
  const params = { name: 'pg_gateway_stats', arguments: { hours: 168 } };
  const stats = { jsonrpc: '2.0', id: 1, method: 'tools/call', params };
  const statistics = `/api/operator/projects/${project}/statistics`;
  return {
    Rows: rounded(rows),
    pg_gateway_stats: await medianMs('/api/control/mcp', ADMIN_TOKEN, stats),
    "A token's log": await medianMs(`/api/api-tokens/${token}/audit-logs`, jwt),
    'Request log': await medianMs(`/api/operator/requests?project=${project}`, jwt),
    Series: await medianMs(`${statistics}/series?range=7d`, jwt),
  };
}

async function measureStoring(tokens: number): Promise<Record<string, string>> {
  const producer = await Producer.join(gateway);
  const sink = gateway.processes.slice(1).map(({ pid }) => pid);
  const groups = { 'audit-sink': sink, PostgreSQL: childrenRunning('postgres') };
  const usage = { provider: 'openai', model: 'gpt-4o-mini', target: 'fast', cost_usd: '0.00012' };
  const record = (at: number): unknown =>
    usageRecord({ ...usage, project_id: 1, token_id: 1 + (at % tokens), prompt_tokens: 250 });

  const before = cpuUsOf(groups);
  for (let message = 0; message < MESSAGES; message++) {
    const first = message * RECORDS_PER_MESSAGE;
    const records = Array.from({ length: RECORDS_PER_MESSAGE }, (_, at) => record(first + at));
    await Promise.all([producer.publishUsage(records), sleep(MESSAGE_INTERVAL_MS)]);
  }
  const sentAt = performance.now();
  const { streams } = await producer.bus.streams.manager();
  await eventually(async () => {
    const { state } = await streams.info('PASSGATE_RECORDS');
    if (state.messages > 0) throw new Error('audit-sink did not keep up.');
  });
  const behindMs = performance.now() - sentAt;
  await producer.close();

  const spent = [...cpuUsOf(groups)].map(([name, us]): [string, string] => [
    `${name} µs`,
    rounded((us - (before.get(name) ?? 0)) / (MESSAGES * RECORDS_PER_MESSAGE), 1),
  ]);
  return { Tokens: rounded(tokens), ...Object.fromEntries(spent), 'Behind, ms': rounded(behindMs) };
}

try {
  printMachine();
  const reading = [await measureReading(FEW_ROWS)];
  await measureStoring(1);
  printTable('CPU per stored request, at about 4,000 a second', [
    await measureStoring(1),
    await measureStoring(TOKENS),
  ]);
  reading.push(await measureReading(MANY_ROWS));
  printTable(`Median ms of ${CALLS} calls through the edge`, reading);
} finally {
  await gateway.stop();
}
