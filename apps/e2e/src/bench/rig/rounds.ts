import { medianOf, rounded } from './figures';
import { measure, type Call, type Load, type Measurement } from './load';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const SECONDS = Number(process.env.BENCH_SECONDS ?? 3);
/** With both cores busy, V8 takes about this long to compile a contender's hot code. */
const WARM_UP_SECONDS = 8;

export interface Contender extends Pick<Load, 'groups' | 'aftermath'> {
  name: string;
  call: Call;
}

export interface Standing extends Measurement {
  name: string;
}

/**
 * Warms each contender up, then lets them take turns, so that a slow moment of the machine falls on
 * all alike. Each figure is the median of the rounds; the counts are totals, with the warm-up.
 */
export async function takeTurns(contenders: Contender[], connections: number): Promise<Standing[]> {
  const runs = contenders.map((): Measurement[] => []);
  for (const { name, call } of contenders) await assertAnswers(name, call);
  for (let round = 0; round <= ROUNDS; round++) {
    const length = { seconds: round === 0 ? WARM_UP_SECONDS : SECONDS };
    for (const [place, { call, groups, aftermath }] of contenders.entries()) {
      runs[place]?.push(await measure(call, { connections, length, groups, aftermath }));
    }
  }
  return contenders.map(({ name }, place) => ({ name, ...summaryOf(runs[place] ?? []) }));
}

/** A contender that refused every request would look fast. */
async function assertAnswers(name: string, { url, headers, body }: Call): Promise<void> {
  const sent = {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
    body,
  };
  const answer = await fetch(url, sent);
  const text = await answer.text();
  if (!answer.ok || !/A short answer|\[DONE\]/.test(text)) {
    throw new Error(`${name} answered ${answer.status}: ${text.slice(0, 500)}`);
  }
}

function summaryOf(all: Measurement[]): Measurement {
  const rounds = all.slice(1);
  const groups = Object.keys(rounds[0]?.cpuUsByGroup ?? {});
  return {
    requests: all.reduce((sum, { requests }) => sum + requests, 0),
    failures: all.reduce((sum, { failures }) => sum + failures, 0),
    perSecond: medianOf(rounds, ({ perSecond }) => perSecond),
    p50Ms: medianOf(rounds, ({ p50Ms }) => p50Ms),
    p99Ms: medianOf(rounds, ({ p99Ms }) => p99Ms),
    cpuUs: medianOf(rounds, ({ cpuUs }) => cpuUs),
    cpuUsByGroup: Object.fromEntries(
      groups.map((name) => [name, medianOf(rounds, (run) => run.cpuUsByGroup[name] ?? NaN)]),
    ),
  };
}

export function cpuBreakdown({ cpuUsByGroup }: Measurement): string {
  return Object.entries(cpuUsByGroup)
    .map(([name, cpuUs]) => `${name} ${rounded(cpuUs)}`)
    .join(', ');
}
