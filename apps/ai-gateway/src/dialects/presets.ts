import type { JsonBody } from '../json/json-body';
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
