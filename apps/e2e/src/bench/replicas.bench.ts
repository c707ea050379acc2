// Throughput by the number of ai-gateway replicas, each capped, on an upstream that takes its time.
import type { Hosted } from '@passgate/testing';
import { printMachine, printTable, rounded } from './rig/figures';
import { chatBody, measure } from './rig/load';
import { Passgate } from './rig/passgate';
import { startUpstream } from './rig/upstream';

const UPSTREAM_MS = 200;
const CAP = 32;

const upstream = await startUpstream();
const aliases = { slow: { provider: 'openai', baseUrl: upstream.whole(UPSTREAM_MS) } } as const;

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
    // The same demand for all, and more than four replicas can take. The excess is shed.
    const load = { connections: 5 * CAP, seconds: 6 };
    const call = passgate.chat(chatBody('slow', 1024));
    await measure(call, { ...load, seconds: 2 });
    const { perSecond } = await measure(call, load);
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
