import { readdirSync, readlinkSync } from 'node:fs';
import { residentBytes } from '../../bench/rig/processes';
import { holds, type Check } from '../drill';
import type { Deployment } from './deployment';
import { MEMORY_LIMIT_MIB } from './manifests';

/** What the services hold at one moment. Each list has a figure for each process. */
export interface Footprint {
  memoryMib: number[];
  sockets: number[];
  subscriptions: number;
}

export async function footprintOf({ gateway, nats }: Deployment): Promise<Footprint> {
  const clients = (await Promise.all(nats.nodes.map((node) => node.clients()))).flat();
  return {
    memoryMib: gateway.processes.map(({ pid }) => Math.round(residentBytes(pid) / 2 ** 20)),
    sockets: gateway.processes.map(({ pid }) => socketsOf(pid)),
    subscriptions: sum(clients.map(({ subscriptions }) => subscriptions)),
  };
}

export function staysWithinMemory({ gateway }: Deployment, samples: Footprint[]): Check {
  const peaks = gateway.processes.map((_, at) =>
    Math.max(...samples.map(({ memoryMib }) => memoryMib[at] ?? NaN)),
  );
  const peak = Math.max(...peaks);
  const service = gateway.processes[peaks.indexOf(peak)]?.services.join() ?? '';
  const claim = `No process passes its limit of ${MEMORY_LIMIT_MIB} MiB`;
  return holds(claim, peak < MEMORY_LIMIT_MIB, `${peak} MiB, in ${service}`);
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function socketsOf(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).filter((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith('socket:');
    } catch {
      return false;
    }
  }).length;
}
