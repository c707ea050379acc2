import type { JsonBody } from '../json/json-body';
import { asArray, asObject } from '../json/json-values';
import type { Dialect, Presets } from './dialect';

/** The presets that every chat dialect takes alike. What the request sets, zero too, stays. */
export function withSampling(dialect: Dialect, body: JsonBody, presets: Presets): JsonBody {
  let result = body;
  for (const name of ['temperature', 'top_p'] as const) {
    if (presets[name] !== null && body.json[name] == null) {
      result = result.with({ [name]: presets[name] });
    }
  }
  return presets.max_tokens !== null && dialect.outputLimit(body) === undefined
    ? dialect.withOutputLimit(result, presets.max_tokens)
    : result;
}

export function hasSystemMessage(messages: unknown): boolean {
  return asArray(messages).some((message) => {
    const { role } = asObject(message);
    return role === 'system' || role === 'developer';
  });
}
