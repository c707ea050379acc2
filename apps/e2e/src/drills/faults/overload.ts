import { setTimeout as sleep } from 'node:timers/promises';
import { rounded } from '../../bench/rig/figures';
import { allAskToRetry, holdsInTime, noneFails, noRecordLost, type Drill } from '../drill';
import type { Balancer } from '../rig/balancer';
import { footprintOf, staysWithinMemory, type Footprint } from '../rig/footprint';
import { probe } from '../rig/probe';
import { lostRecords } from '../rig/records';
import { hasFailed, type Outcome } from '../rig/send';
import { underLoad } from '../rig/traffic';

const SECONDS = 20;
const CONNECTIONS = 256;

export const overload: Drill = async (deployment) => {
  const { balancer, gateway } = deployment;
  // The best round counts: the first ones run on code that is not compiled yet.
  let capacity = 0;
  for (let round = 0; round < 4; round++) {
    capacity = Math.max(capacity, await capacityOf(balancer, 4));
  }

  const samples: Footprint[] = [];
  const probes: boolean[] = [];
  const watch = async (): Promise<void> => {
    for (const endAt = performance.now() + SECONDS * 1000; performance.now() < endAt;) {
      const asked = gateway.processes.flatMap((replica) => [
        probe(replica, '/healthz'),
        probe(replica, '/readyz'),
      ]);
      probes.push(...(await Promise.all(asked)));
      samples.push(await footprintOf(deployment));
      await sleep(1000);
    }
  };
  let flood: Outcome[] = [];
  const streams = await underLoad(balancer, { perSecond: 20, mix: ['stream'] }, async () => {
    flood = await underLoad(balancer, { perSecond: 3 * capacity, mix: ['chat'] }, watch);
  });
  await deployment.recovered();

  const outcomes = [...flood, ...streams];
  const lost = await lostRecords(gateway, outcomes);
  const served = flood.filter((outcome) => !hasFailed(outcome)).length / SECONDS;
  const answered = probes.filter(Boolean).length;
  const rates = `${rounded(served)}/s of ${rounded(flood.length / SECONDS)}/s sent; it carries ${rounded(capacity)}/s`;
  const checks = [
    allAskToRetry('What is not served gets', outcomes.filter(hasFailed)),
    holdsInTime('Service does not collapse', served > capacity / 4, rates),
    noneFails(
      'Streams that began finish',
      streams.filter(({ status }) => status === 200),
    ),
    holdsInTime('Probes pass', answered === probes.length, `${answered} of ${probes.length}`),
    staysWithinMemory(deployment, samples),
    noRecordLost(lost),
  ];
  return { outcomes, lost, checks };
};

/** The chats served in a second when each connection sends its next as soon as it may. */
async function capacityOf(balancer: Balancer, seconds: number): Promise<number> {
  const endAt = performance.now() + seconds * 1000;
  let served = 0;
  const connection = async (): Promise<void> => {
    while (performance.now() < endAt) if (!hasFailed(await balancer.send('chat'))) served++;
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return served / seconds;
}
