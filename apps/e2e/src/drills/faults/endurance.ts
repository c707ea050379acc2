import { setTimeout as sleep } from 'node:timers/promises';
import { medianOf } from '../../bench/rig/figures';
import { holds, noneFails, noRecordLost, type Check, type Drill } from '../drill';
import { MIX, type Kind } from '../rig/calls';
import { footprintOf, staysWithinMemory, sum, type Footprint } from '../rig/footprint';
import { lostRecords } from '../rig/records';
import { underLoad } from '../rig/traffic';

const SAMPLES = 60;
const WITH_DISCONNECTS: Kind[] = [
  ...MIX,
  'abandoned',
  ...MIX,
  'abandoned',
  ...MIX,
  'abandoned',
  'large',
];

export const endurance: Drill = async (deployment, { minutes }) => {
  const samples: Footprint[] = [];
  const load = { perSecond: 150, mix: WITH_DISCONNECTS };
  const outcomes = await underLoad(deployment.balancer, load, async () => {
    while (samples.length < SAMPLES) {
      await sleep((minutes * 60_000) / SAMPLES);
      samples.push(await footprintOf(deployment));
    }
  });

  /** The last quarter against the third: the first half is for heaps and pools to fill. */
  const growthOf = (figure: (sample: Footprint) => number): [before: number, after: number] => [
    medianOf(samples.slice(SAMPLES / 2, -SAMPLES / 4), figure),
    medianOf(samples.slice(-SAMPLES / 4), figure),
  ];
  const levelsOff = (what: string, [before, after]: [number, number]): Check =>
    holds(`${what} grow by under a tenth`, after < before * 1.1, `${before}, then ${after}`);
  const [steepest = [0, 0]] = deployment.gateway.processes
    .map((_, at) => growthOf(({ memoryMib }) => memoryMib[at] ?? NaN))
    .sort((one, other) => other[1] / other[0] - one[1] / one[0]);

  const lost = await lostRecords(deployment.gateway, outcomes);
  const checks = [
    noneFails('No request fails', outcomes),
    levelsOff('The MiB of any one process', steepest),
    levelsOff(
      'Sockets',
      growthOf(({ sockets }) => sum(sockets)),
    ),
    levelsOff(
      'Subscriptions',
      growthOf(({ subscriptions }) => subscriptions),
    ),
    staysWithinMemory(deployment, samples),
    noRecordLost(lost),
  ];
  return { outcomes, lost, checks };
};
