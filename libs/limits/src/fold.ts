import { amountOf, type Admission, type Claim } from './admission';

/** Those that name the same counters under the same caps can ask as one. */
export function laneOf({ claims }: Admission): string {
  return claims.map(({ counter, cap }) => `${counter.key}/${cap}`).join();
}

/**
 * One admission for all of a lane, each at its most. If it is admitted, so would each have been.
 * An admission that may choose gets its most only from a quarter of what is left, so the cap is
 * lowered by the other three.
 */
export function fold(lane: Admission[]): Admission {
  const [first] = lane as [Admission];
  if (lane.length === 1) return first;

  const claims = first.claims.map(({ counter, cap }, place) => {
    let [base, reserve] = [0n, 0n];
    for (const { claims, least, most } of lane) {
      const claim = claims[place] as Claim;
      const wanted = most > least ? 3n * claim.perUnit * BigInt(most) : 0n;
      base += amountOf(claim, most);
      if (wanted > reserve) reserve = wanted;
    }
    return { counter, cap: cap - reserve, base, perUnit: 0n };
  });
  return { claims, least: 0, most: 0 };
}
