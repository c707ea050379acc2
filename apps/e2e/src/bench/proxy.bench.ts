// A proxied call beside a direct one, and what 1 GiB each way costs in memory.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { startGateway } from '@passgate/testing';
import { percentile, printMachine, printTable, rounded } from './rig/figures';
import { chatBody } from './rig/load';
import { childrenRunning, residentBytes } from './rig/processes';
import { takeTurns } from './rig/rounds';
import { startUpstream } from './rig/upstream';

const GIB = 2 ** 30;
const PIECE = Buffer.alloc(2 ** 16, 'a');
const SLOW_BYTES_PER_SECOND = 50e6;
const PROJECT = randomUUID();
const token = `pg_test_${'a'.repeat(40)}`;
const headers = { authorization: `Bearer ${token}` };

const gibibyte = (): Readable => Readable.from(Array<Buffer>(GIB / PIECE.length).fill(PIECE));

/** Stands still for three seconds, and then reads more slowly than the gateway can deliver. */
async function readSlowly(body: IncomingMessage): Promise<number> {
  await sleep(3000);
  const startedAt = performance.now();
  let bytes = 0;
  for await (const piece of body as AsyncIterable<Buffer>) {
    bytes += piece.length;
    const aheadMs = (bytes / SLOW_BYTES_PER_SECOND) * 1000 - (performance.now() - startedAt);
    if (aheadMs > 10) await sleep(aheadMs);
  }
  return bytes;
}

const files = createServer((incoming, response) => {
  if (incoming.method === 'GET') void pipeline(gibibyte(), response);
  else void readSlowly(incoming).then((bytes) => response.setHeader('x-bytes', bytes).end());
});
await once(files.listen(0, '127.0.0.1'), 'listening');
const upstream = await startUpstream();
const proxies = [
  { name: 'instant', upstream_url: upstream.whole() },
  { name: 'files', upstream_url: `http://127.0.0.1:${(files.address() as AddressInfo).port}` },
];
const gateway = await startGateway({
  processes: [['edge-auth'], ['api-proxy'], 'rest'],
  config: {
    projects: [
      {
        name: 'Proxy',
        uuid: PROJECT,
        project_type: 'api_gateway',
        proxies,
        tokens: [{ name: 'Main', token }],
      },
    ],
  },
});
const routeTo = (slug: string): string => `${gateway.url}/api/${PROJECT}/proxy/${slug}`;

async function transfer(method: 'GET' | 'PUT'): Promise<number> {
  const sending = request(routeTo('files'), { method, headers });
  const answered = once(sending, 'response') as Promise<[IncomingMessage]>;
  await pipeline(method === 'PUT' ? gibibyte() : Readable.from([]), sending);
  const [answer] = await answered;
  return method === 'PUT' ? Number(answer.resume().headers['x-bytes']) : readSlowly(answer);
}

async function watchTransfer(method: 'GET' | 'PUT'): Promise<Record<string, string>> {
  const [edge, proxy] = gateway.processes;
  // Fresh processes, or the second transfer would fit in what the first had added.
  await Promise.all([edge?.restart(), proxy?.restart()]);
  await gateway.request('GET', routeTo('instant'), { token });
  const pids = {
    edge: edge?.pid,
    'api-proxy': proxy?.pid,
    NATS: childrenRunning('nats-server')[0],
  };
  const watched = Object.entries(pids).map(([name, pid = NaN]) => ({
    name,
    pid,
    before: residentBytes(pid),
    peak: 0,
  }));
  const othersMs: number[] = [];
  const moving = transfer(method);

  while ((await Promise.race([moving, sleep(50, 'moving')])) === 'moving') {
    for (const each of watched) each.peak = Math.max(each.peak, residentBytes(each.pid));
    const startedAt = performance.now();
    const { status } = await gateway.request('GET', routeTo('instant'), { token });
    othersMs.push(status === 200 ? performance.now() - startedAt : Infinity);
  }
  const added = watched.map(
    ({ name, before, peak }) => [`${name} MB`, rounded((peak - before) / 1e6)] as const,
  );
  return {
    Direction: method === 'PUT' ? 'Upload' : 'Download',
    Bytes: rounded(await moving),
    ...Object.fromEntries(added),
    'Other requests, p99 ms': rounded(percentile(othersMs, 99), 1),
  };
}

try {
  printMachine();
  const transfers = [await watchTransfer('PUT'), await watchTransfer('GET')];
  printTable('1 GiB to a slow reader: the most memory that each process added', transfers);

  const body = chatBody('any', 1024);
  const contenders = [
    { name: 'Direct', call: { url: upstream.whole(), headers: {}, body } },
    { name: 'Passgate', call: { url: routeTo('instant'), headers, body } },
  ];
  const rows = [];
  for (const connections of [64, 1]) {
    for (const { name, perSecond, p50Ms, failures } of await takeTurns(contenders, connections)) {
      rows.push({
        Path: name,
        Connections: connections,
        'Requests/s': rounded(perSecond),
        'p50 ms': rounded(p50Ms, 2),
        Failed: failures,
      });
    }
  }
  printTable('A 1 KB POST', rows);
} finally {
  await gateway.stop();
}
