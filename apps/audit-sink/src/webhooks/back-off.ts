import { DAY_MS, HOUR_MS } from '../storage/spans';

const FIRST_DELAY_MS = 2000;

/** When to try again after a failure. Undefined once the delivery has failed for a day. */
export function nextAttemptAt(failures: number, queuedAt: number, now: number): number | undefined {
  if (now - queuedAt >= DAY_MS) return undefined;
  return now + Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), HOUR_MS);
}
