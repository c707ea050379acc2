import type { Estimate } from '@passgate/limits';
import type { ModelCall } from '../calls/model-caller';
import { asCount, asObject } from '../json/json-values';

/** The lowest output limit that OpenAI's Responses API takes. */
const LEAST_TOKENS = 16;

/** Providers refuse a limit above the model's own maximum. The first row that matches counts. */
const ACCEPTED: [model: RegExp, tokens: number][] = [
  [/claude-(?:instant|v?2|3)|gpt-4o-2024-05-13/, 4000],
  [/gpt-4o|gpt-[\d.]+-chat/, 16_000],
  [/claude-|gpt-(?:4\.1|[5-9])|(?:^|\/)o[1-9]|gemini-(?:2\.5|[3-9])/, 32_000],
];
const ACCEPTED_BY_ANY = 4000;

/** For a request with no output limit: the limits, for each answer, that every target takes. */
export function outputRange({ body, targets }: ModelCall): Estimate['outputTokens'] {
  const { thinking, reasoning } = body.json;
  // A limit covers reasoning too, and must be above a budget that the request sets for it.
  const reasoningBudget = asCount(
    asObject(thinking).budget_tokens ?? asObject(reasoning).max_tokens,
  );
  const least = LEAST_TOKENS + (reasoningBudget ?? 0);
  return {
    least,
    most: Math.max(least, Math.min(...targets.map(({ model }) => acceptedBy(model)))),
  };
}

function acceptedBy(model: string): number {
  return ACCEPTED.find(([pattern]) => pattern.test(model))?.[1] ?? ACCEPTED_BY_ANY;
}
