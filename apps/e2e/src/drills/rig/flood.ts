import { fork } from 'node:child_process';
import type { Edge } from './balancer';
import type { Deployment } from './deployment';
import type { Outcome } from './send';

export interface Flood {
  edges: Edge[];
  seconds: number;
  /** Connections that each send their next request as soon as they may, or a fixed rate. */
  load: { connections: number } | { perSecond: number };
}

/** Asks for long streams, from a process of its own. */
export function flood(
  deployment: Deployment,
  seconds: number,
  load: Flood['load'],
): Promise<Outcome[]> {
  const edges = deployment.replicasOf('edge-auth').map(({ url, opsUrl }) => ({ url, opsUrl }));
  const order = JSON.stringify({ edges, seconds, load } satisfies Flood);
  return new Promise((resolve, reject) => {
    fork(new URL('flood.child.js', import.meta.url), [order])
      .once('message', (outcomes) => resolve(outcomes as Outcome[]))
      .once('close', () => reject(new Error('The load generator ended without a result.')));
  });
}
