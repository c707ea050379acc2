export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** The start of the span that holds `time`. Spans follow the clock, in UTC. */
export function startOf(spanMs: number, time: number): number {
  return Math.floor(time / spanMs) * spanMs;
}
