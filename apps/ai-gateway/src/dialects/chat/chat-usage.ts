import { asCount, asObject, type JsonObject } from '../../json/json-values';
import type { Tokens } from '../../metering/tokens';

export function readChatUsage(value: unknown): Tokens | undefined {
  const usage = asObject(value);
  const total = asCount(usage.total_tokens);
  const prompt = asCount(usage.prompt_tokens);
  if (prompt === undefined) return undefined;

  const details = asObject(usage.prompt_tokens_details);
  return {
    prompt,
    // xAI counts reasoning in the total alone.
    completion: Math.max(asCount(usage.completion_tokens) ?? 0, (total ?? 0) - prompt),
    cacheRead: asCount(details.cached_tokens ?? usage.prompt_cache_hit_tokens),
    cacheWrite: asCount(details.cache_write_tokens),
    reasoning: asCount(asObject(usage.completion_tokens_details).reasoning_tokens),
  };
}

export function writeChatUsage(tokens: Tokens): JsonObject {
  return {
    prompt_tokens: tokens.prompt,
    completion_tokens: tokens.completion,
    total_tokens: tokens.prompt + tokens.completion,
    prompt_tokens_details: {
      cached_tokens: tokens.cacheRead ?? 0,
      cache_write_tokens: tokens.cacheWrite ?? 0,
    },
    completion_tokens_details: { reasoning_tokens: tokens.reasoning ?? 0 },
  };
}
