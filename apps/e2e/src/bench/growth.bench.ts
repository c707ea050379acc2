// Ten times the body, the answer's tokens and the connections, each beside its baseline.
import { printMachine, printTable, rounded } from './rig/figures';
import { chatBody, measure } from './rig/load';
import { Passgate, type Aliases } from './rig/passgate';
import { residentBytes } from './rig/processes';
import { startUpstream } from './rig/upstream';

const KIB = 1024;

const upstream = await startUpstream();
const aliases = {
  whole: { provider: 'openai', baseUrl: upstream.whole() },
  hundred: { provider: 'openai', baseUrl: upstream.stream(100) },
  thousand: { provider: 'openai', baseUrl: upstream.stream(1000) },
} satisfies Aliases;

type Case = [work: string, alias: keyof typeof aliases, bytes: number, connections: number];

/** Each with as many requests as take a few seconds. */
const CASES: [...Case, requests: number][] = [
  ['100 KB body', 'whole', 100 * KIB, 16, 3200],
  ['1 MB body', 'whole', 1000 * KIB, 16, 320],
  ['10 MB body', 'whole', 10_000 * KIB, 16, 48],
  ['100 tokens, streamed', 'hundred', KIB, 16, 8000],
  ['1,000 tokens, streamed', 'thousand', KIB, 16, 1600],
  ['64 connections', 'whole', KIB, 64, 25_600],
  ['640 connections', 'whole', KIB, 640, 25_600],
];

printMachine();
const rows = [];
for (const [work, alias, bytes, connections, requests] of CASES) {
  const passgate = await Passgate.start(aliases);
  try {
    const { groups } = passgate;
    const pids = passgate.gateway.processes.map(({ pid }) => pid);
    const resident = (): number => pids.reduce((sum, pid) => sum + residentBytes(pid), 0);
    const call = passgate.chat(chatBody(alias, bytes, { stream: alias !== 'whole' }));
    const idle = resident();
    const load = { connections, length: { requests }, groups };
    await measure(call, load);
    const { perSecond, cpuUs, failures } = await measure(call, load);
    rows.push({
      Work: work,
      'Requests/s': rounded(perSecond),
      'CPU µs': rounded(cpuUs),
      'Added MB': rounded((resident() - idle) / 1e6),
      Failed: failures,
    });
  } finally {
    await passgate.gateway.stop();
  }
}
printTable('16 connections unless named; memory of all services after the load', rows);
