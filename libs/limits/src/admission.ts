import type { Amount, Counter } from './counter';

/** What a request wants of one counter: `base`, and `perUnit` for each unit that it is granted. */
export interface Claim {
  counter: Counter;
  cap: Amount;
  base: Amount;
  perUnit: Amount;
}

/** A request gets at least `least` units from all its counters, or takes nothing from any. */
export interface Admission {
  claims: Claim[];
  least: number;
  most: number;
}

export interface Balance {
  /** Spent and held together. */
  used: Amount;
  held: Amount;
  /** The budget events that have been written for the counter. */
  announced: string[];
}

export interface Verdict {
  /** Null for a refusal. */
  units: number | null;
  /** Each claim, with its counter as the request found it. */
  found: (Claim & Balance)[];
}

export function amountOf({ base, perUnit }: Claim, units: number): Amount {
  return base + perUnit * BigInt(units);
}

/** The claims that did not fit. The one whose window ends last comes first: it decides the wait. */
export function shortfalls({ found }: Verdict, least: number): (Claim & Balance)[] {
  return found
    .filter((claim) => claim.used + amountOf(claim, least) > claim.cap)
    .sort((a, b) => b.counter.endsAt - a.counter.endsAt);
}
