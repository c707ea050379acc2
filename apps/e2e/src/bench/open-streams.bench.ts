// What an open, slow stream costs in memory, and whether its events are held back.
import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { percentile, printMachine, printTable, rounded } from './rig/figures';
import { chatBody, type Call } from './rig/load';
import { Passgate } from './rig/passgate';
import { residentBytes } from './rig/processes';
import { startUpstream } from './rig/upstream';

const INTERVAL_MS = 1000;
/** Each needs a new connection to the upstream, from a process that is still cold. */
const OPENED_PER_SECOND = 100;
const WATCHED_SECONDS = 10;

const upstream = await startUpstream();
const baseUrl = upstream.stream(120, INTERVAL_MS);
const body = chatBody('slow', 1024, { stream: true });

/** The upstream stamps each event with the machine's monotonic clock, which we share. */
async function open({ url, headers }: Call, delaysMs: number[]): Promise<IncomingMessage> {
  const sending = request(url, { method: 'POST', headers, agent: false }).end(body);
  const [answer] = (await once(sending, 'response')) as [IncomingMessage];
  if (answer.statusCode !== 200) throw new Error(`A stream was refused: ${await text(answer)}`);
  return answer.on('data', (piece: Buffer) => {
    for (const [, writtenAt = ''] of piece.toString().matchAll(/"at (\d+)"/g)) {
      delaysMs.push(Number(process.hrtime.bigint() - BigInt(writtenAt)) / 1e6);
    }
  });
}

async function hold(call: Call, streams: number, pids: number[]): Promise<Record<string, string>> {
  const resident = (): number => pids.reduce((sum, pid) => sum + residentBytes(pid), 0);
  const delaysMs: number[] = [];
  const before = resident();
  const answers = await Promise.all(
    Array.from({ length: streams }, async (_, place) => {
      await sleep((place / OPENED_PER_SECOND) * 1000);
      return open(call, delaysMs);
    }),
  );
  delaysMs.length = 0;
  await sleep(WATCHED_SECONDS * 1000);

  const row = {
    Streams: rounded(streams),
    'KB each': pids.length === 0 ? '' : rounded((resident() - before) / streams / 1000),
    Events: rounded(delaysMs.length),
    'Delay p50 ms': rounded(percentile(delaysMs, 50), 1),
    'Delay p99 ms': rounded(percentile(delaysMs, 99), 1),
    'Longest ms': rounded(percentile(delaysMs, 100), 1),
  };
  for (const answer of answers) answer.destroy();
  return row;
}

printMachine();
const direct = { url: `${baseUrl}/chat/completions`, headers: {}, body };
const rows = [{ Path: 'Direct', ...(await hold(direct, 2000, [])) }];
for (const streams of [200, 2000]) {
  const passgate = await Passgate.start({ slow: { provider: 'openai', baseUrl } });
  try {
    const { PostgreSQL, ...onThePath } = passgate.groups;
    (await open(passgate.chat(body), [])).destroy();
    const pids = Object.values(onThePath).flat();
    rows.push({ Path: 'Passgate', ...(await hold(passgate.chat(body), streams, pids)) });
  } finally {
    await passgate.gateway.stop();
  }
}
printTable('Streams with one event a second. Memory: every service and NATS together', rows);
