import { asCount, asObject, type JsonObject } from '../../json/json-values';
import type { Tokens } from '../../metering/tokens';

export function readResponsesUsage(value: unknown): Tokens | undefined {
  const usage = asObject(value);
  const prompt = asCount(usage.input_tokens);
  if (prompt === undefined) return undefined;
  const details = asObject(usage.input_tokens_details);
  return {
    prompt,
    completion: asCount(usage.output_tokens) ?? 0,
    cacheRead: asCount(details.cached_tokens),
    cacheWrite: asCount(details.cache_write_tokens),
  };
}

export function writeResponsesUsage(tokens: Tokens): JsonObject {
  return {
    input_tokens: tokens.prompt,
    input_tokens_details: {
      cached_tokens: tokens.cacheRead ?? 0,
      cache_write_tokens: tokens.cacheWrite ?? 0,
    },
    output_tokens: tokens.completion,
    output_tokens_details: { reasoning_tokens: tokens.reasoning ?? 0 },
    total_tokens: tokens.prompt + tokens.completion,
  };
}
