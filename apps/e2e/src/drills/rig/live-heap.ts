import { eventually, type GatewayProcess } from '@passgate/testing';

/** The Node option with which a process answers `liveHeapMib`. */
export const LIVE_HEAP_OPTION = `--import=${new URL('live-heap.child.js', import.meta.url).href}`;

/** The objects and buffers that outlive a full collection. */
export async function liveHeapMib(service: GatewayProcess): Promise<number> {
  const readings = (): string[] => service.logs.match(/(?<="liveBytes":)\d+(?=})/g) ?? [];
  const next = readings().length;
  process.kill(service.pid, 'SIGUSR2');
  return eventually(() => {
    const bytes = readings()[next];
    if (!bytes) throw new Error(`${service.services.join()} has not reported its heap.`);
    return Math.round(Number(bytes) / 2 ** 20);
  });
}
