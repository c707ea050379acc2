import { fork } from 'node:child_process';
import { once } from 'node:events';

export interface Upstream {
  pid: number;
  /** Base URLs, each for one behaviour. */
  whole(delayMs?: number): string;
  stream(events: number, intervalMs?: number): string;
  mcp: string;
}

/** It runs in a process of its own, which ends with ours. */
export async function startUpstream(): Promise<Upstream> {
  const child = fork(new URL('upstream.child.js', import.meta.url));
  const [port] = (await once(child, 'message')) as [number];
  const origin = `http://127.0.0.1:${port}`;
  return {
    pid: child.pid ?? NaN,
    whole: (delayMs = 0) => `${origin}/whole/${delayMs}/v1`,
    stream: (events, intervalMs = 0) => `${origin}/stream/${events}/${intervalMs}/v1`,
    mcp: `${origin}/mcp`,
  };
}
