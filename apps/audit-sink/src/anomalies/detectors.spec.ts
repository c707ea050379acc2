import fc from 'fast-check';
import { issuanceAnomalies, trafficAnomalies, WINDOW_MS, type Traffic } from './detectors';

const DAY = 288;
const WEEK = 7 * DAY;
const { cos, exp, log, max, PI, round, sqrt } = Math;

/** Windows of a service with office hours, long-tailed latencies and costs, and some errors. */
function ordinaryTraffic(windows: number, seed: number): Traffic[] {
  const uniform = fc.sample(fc.noBias(fc.integer({ min: 1, max: 1e9 })), { seed, numRuns: 10_000 });
  let drawn = 0;
  const next = () => uniform[(drawn = (drawn + 1) % 9973)]! / 1e9;
  const normal = () => sqrt(-2 * log(next())) * cos(2 * PI * next());
  const around = (mean: number) => max(0, round(mean + sqrt(mean) * normal()));

  return Array.from({ length: windows }, (_, at) => {
    const requests = max(1, around(at % DAY < DAY / 3 ? 400 : 15));
    const averaged = (mean: number) => mean * exp(0.1 * normal() + normal() / sqrt(requests));
    return {
      starts_at: at * WINDOW_MS,
      requests,
      errors: around(0.03 * requests),
      avg_latency_ms: averaged(900),
      spent_usd: requests * averaged(0.01),
    };
  });
}

const kinds = (anomalies: { kind: string }[]) => anomalies.map(({ kind }) => kind);
const flat = (windows: number) =>
  Array.from({ length: windows }, (_, at) => window(at * WINDOW_MS));
const window = (starts_at: number, changes: Partial<Traffic> = {}) => {
  return { starts_at, requests: 100, errors: 0, avg_latency_ms: 100, spent_usd: 0.01, ...changes };
};

it('raises nothing in a week of ordinary noise', () => {
  const traffic = ordinaryTraffic(DAY + WEEK, 1);
  const issued = traffic.map(({ starts_at, errors }) => ({ starts_at, amount: 3 * errors }));

  const alerts = traffic.flatMap((current, at) => {
    if (at < DAY) return [];
    return [
      ...trafficAnomalies(current, traffic.slice(0, at)),
      ...issuanceAnomalies(issued[at]!, issued.slice(0, at), 0),
    ];
  });

  expect(alerts).toEqual([]);
});

it.each([
  ['error_rate', { errors: 120 }],
  ['latency', { avg_latency_ms: 3000 }],
  ['spend', { spent_usd: 20 }],
])('raises %s above that noise', (kind, changes) => {
  const usual = { requests: 400, errors: 12, avg_latency_ms: 900, spent_usd: 4 };
  const current = window(WEEK * WINDOW_MS, { ...usual, ...changes });
  expect(kinds(trafficAnomalies(current, ordinaryTraffic(WEEK, 2)))).toEqual([kind]);
});

it('lets a flat baseline fire on a real rise, and not on a wobble', () => {
  const judged = (changes: Partial<Traffic>) =>
    kinds(trafficAnomalies(window(DAY * WINDOW_MS, changes), flat(DAY)));

  expect(judged({ errors: 3, avg_latency_ms: 220, spent_usd: 0.1 })).toEqual([]);
  expect(judged({ requests: 4, errors: 4, avg_latency_ms: 9000 })).toEqual([]);
  expect(judged({ errors: 30, avg_latency_ms: 900, spent_usd: 1 })).toHaveLength(3);
});

it('waits for enough samples', () => {
  const outage = (samples: number) =>
    kinds(trafficAnomalies(window(samples * WINDOW_MS, { errors: 100 }), flat(samples)));
  expect([outage(23), outage(24)]).toEqual([[], ['error_rate']]);
});

it('takes a nightly batch for ordinary once it has seen one', () => {
  const batch = (day: number) => ({ starts_at: day * DAY * WINDOW_MS, amount: 500 });
  expect(kinds(issuanceAnomalies(batch(1), [], 0))).toEqual(['token_issuance']);
  expect(kinds(issuanceAnomalies(batch(2), [batch(1)], 0))).toEqual([]);
});
