// Throughput by the number of ai-gateway replicas, each capped, on an upstream that takes its time.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Hosted } from '@passgate/testing';
import { request } from 'undici';
import { printMachine, printTable, rounded } from './rig/figures';
import { chatBody, type Call } from './rig/load';
import { Passgate } from './rig/passgate';
import { startUpstream } from './rig/upstream';

const UPSTREAM_MS = 200;
const CAP = 32;
/** The same demand for all, and more than four replicas can take. The excess is shed. */
const CLIENTS = 8 * CAP;
const PAUSE_MS = 200;

const upstream = await startUpstream();
const aliases = { slow: { provider: 'openai', baseUrl: upstream.whole(UPSTREAM_MS) } } as const;

/** A client that is refused pauses. If it did not, refusals would use up the machine. */
async function answeredPerSecond({ url, headers, body }: Call, seconds: number): Promise<number> {
  const endAt = performance.now() + seconds * 1000;
  let answered = 0;
  const client = async (): Promise<void> => {
    while (performance.now() < endAt) {
      const answer = await request(url, { method: 'POST', headers, body });
      await answer.body.dump();
      if (answer.statusCode !== 200) await sleep(Math.random() * 2 * PAUSE_MS);
      else if (performance.now() < endAt) answered++;
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return answered / seconds;
}

printMachine();
const rows = [];
for (const replicas of [1, 2, 4]) {
  const workers = Array.from({ length: replicas }, (): Hosted => ['ai-gateway']);
  const passgate = await Passgate.start(aliases, {
    processes: [['edge-auth'], ...workers, 'rest'],
    envOf: (index) =>
      index >= 1 && index <= replicas ? { PASSGATE_MAX_CONCURRENCY: `${CAP}` } : {},
  });
  try {
    const call = passgate.chat(chatBody('slow', 1024));
    await answeredPerSecond(call, 4);
    const perSecond = await answeredPerSecond(call, 10);
    rows.push({
      Replicas: replicas,
      'Answered/s': rounded(perSecond),
      'What the caps allow': rounded((replicas * CAP * 1000) / UPSTREAM_MS),
    });
  } finally {
    await passgate.gateway.stop();
  }
}
printTable(`${CAP} requests at a time per replica; the upstream takes ${UPSTREAM_MS} ms`, rows);
