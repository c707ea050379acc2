import autocannon from 'autocannon';
import { percentile } from './figures';
import { cpuUsOf, type ProcessGroups } from './processes';

export interface Call {
  url: string;
  headers: Record<string, string>;
  body: string;
}

export interface Load {
  connections: number;
  /** A time, which cuts off the last requests, or a number of requests, which all finish. */
  length: { seconds: number } | { requests: number };
  /** Whose CPU counts. */
  groups?: ProcessGroups;
  /** Work that the load leaves behind and that counts too, such as writing the log. */
  aftermath?: () => Promise<void>;
}

export interface Measurement {
  requests: number;
  /** Answered with anything but 200, or not at all. */
  failures: number;
  perSecond: number;
  p50Ms: number;
  p99Ms: number;
  cpuUs: number;
  cpuUsByGroup: Record<string, number>;
}

/** Each connection sends its next request when it has the whole answer to its last. */
export async function measure(call: Call, load: Load): Promise<Measurement> {
  const { connections, length, groups = {}, aftermath } = load;
  const before = cpuUsOf(groups);
  const latencies: number[] = [];
  const startedAt = performance.now();

  const { errors, non2xx } = await new Promise<autocannon.Result>((resolve, reject) => {
    const options = {
      ...call,
      method: 'POST' as const,
      headers: { ...call.headers, 'content-type': 'application/json' },
      connections,
      ...('seconds' in length ? { duration: length.seconds } : { amount: length.requests }),
      sampleInt: 100,
      timeout: 60,
    };
    autocannon(options, (error: Error | null, result) =>
      error ? reject(error) : resolve(result),
    ).on('response', (_client, status, _bytes, ms) => status === 200 && latencies.push(ms));
  });
  const elapsedSeconds = (performance.now() - startedAt) / 1000;
  await aftermath?.();

  const requests = latencies.length;
  const spent = [...cpuUsOf(groups)].map(
    ([name, cpuUs]) => [name, (cpuUs - (before.get(name) ?? 0)) / requests] as const,
  );
  return {
    requests,
    failures: errors + non2xx,
    perSecond: requests / elapsedSeconds,
    p50Ms: percentile(latencies, 50),
    p99Ms: percentile(latencies, 99),
    cpuUs: spent.reduce((sum, [, cpuUs]) => sum + cpuUs, 0),
    cpuUsByGroup: Object.fromEntries(spent),
  };
}

/** A chat request whose JSON has this many bytes. */
export function chatBody(model: string, bytes: number, more: object = {}): string {
  const bodyWith = (content: string): string =>
    JSON.stringify({ model, max_tokens: 256, messages: [{ role: 'user', content }], ...more });
  return bodyWith(''.padEnd(bytes - bodyWith('').length, 'The quick brown fox jumps over it. '));
}
