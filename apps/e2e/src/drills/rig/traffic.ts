import { setTimeout as sleep } from 'node:timers/promises';
import type { Balancer } from './balancer';
import { MIX, type Kind } from './calls';
import type { Outcome } from './send';

const TICK_MS = 10;
/** Above what two edges admit, and below the ports that one loopback address has. */
const MAX_OPEN = 12_000;

export interface Load {
  perSecond: number;
  mix: Kind[];
}

export const STEADY: Load = { perSecond: 60, mix: MIX };

/** Sends requests at a fixed rate, whether or not earlier ones were answered, until `during` ends. */
export async function underLoad(
  balancer: Balancer,
  { perSecond, mix }: Load,
  during: () => Promise<unknown>,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const over = new AbortController();
  const startedAt = performance.now();
  let sent = 0;

  const sendAll = async (): Promise<void> => {
    let due = 0;
    while (!over.signal.aborted) {
      await sleep(TICK_MS);
      const dueByNow = ((performance.now() - startedAt) * perSecond) / 1000;
      for (; due < dueByNow; due++) {
        if (sent - outcomes.length >= MAX_OPEN) continue;
        const kind = mix[sent++ % mix.length] ?? 'chat';
        void balancer.send(kind).then((outcome) => outcomes.push(outcome));
      }
    }
    while (outcomes.length < sent) await sleep(TICK_MS);
  };
  await Promise.all([sendAll(), during().finally(() => over.abort())]);
  return outcomes;
}
