// The overload drill's load. In the drill's own process it would hold up the relays between NATS nodes.
import { setTimeout as sleep } from 'node:timers/promises';
import { Balancer } from './balancer';
import type { Flood } from './flood';
import type { Outcome } from './send';
import { underLoad } from './traffic';

const { edges, seconds, load } = JSON.parse(process.argv[2] ?? '') as Flood;
const balancer = new Balancer(edges);

async function backToBack(connections: number): Promise<Outcome[]> {
  const endAt = performance.now() + seconds * 1000;
  const outcomes: Outcome[] = [];
  const connection = async (): Promise<void> => {
    while (performance.now() < endAt) outcomes.push(await balancer.send('torrent'));
  };
  await Promise.all(Array.from({ length: connections }, connection));
  return outcomes;
}

process.on('disconnect', () => process.exit());
const outcomes = await ('connections' in load
  ? backToBack(load.connections)
  : underLoad(balancer, { ...load, mix: ['torrent'] }, () => sleep(seconds * 1000)));
process.send?.(outcomes, () => process.exit());
