import {
  GATEWAY_ACTOR,
  type Actor,
  type IdentityDifference,
  type IdentityOutcome,
} from '@passgate/contracts';
import type { Problem } from '@passgate/validation';

export const CONFIG_ACTOR: Actor = { ...GATEWAY_ACTOR, via: 'config' };

/** What one part of a file would change, and the steps that would change it. */
export class Plan<Step> implements IdentityOutcome {
  readonly differences: IdentityDifference[] = [];
  readonly problems: Problem[] = [];
  readonly steps: Step[] = [];

  refuse(at: string[], { path, message }: Problem): void {
    this.problems.push({ path: [...at, ...path], message });
  }
}

/** Gives a test that is true for every key but the first of its kind. */
export function repeatDetector(): (key: string) => boolean {
  const seen = new Set<string>();
  return (key) => seen.size === seen.add(key).size;
}
