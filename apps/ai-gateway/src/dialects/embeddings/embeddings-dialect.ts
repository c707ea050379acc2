import { asArray, asCount, asObject, asText } from '../../json/json-values';
import { lazy } from '../../translation/lazy';
import { badField } from '../body-checks';
import type { Dialect } from '../dialect';
import { openAiError } from '../openai-error';

const translation = lazy(() => import('./translate-embeddings'));

/** OpenAI's embeddings. They produce no output tokens and take no presets. */
export const EMBEDDINGS: Dialect = {
  name: 'embeddings',
  path: '/embeddings',

  check({ json }) {
    if (typeof json.input !== 'string' && asArray(json.input).length === 0) {
      throw badField('input', 'must be a string or a non-empty array');
    }
  },

  withPresets: (body) => body,
  outputLimit: () => 0,
  withOutputLimit: (body) => body,
  errorBody: openAiError,
  addressTo: ({ model }, body) => body.with({ model }),
  isAnswer: (answer) => Array.isArray(answer.data),

  meterAnswer(answer, tally) {
    const usage = asObject(answer.usage);
    const prompt = asCount(usage.prompt_tokens ?? usage.total_tokens);
    tally.model = asText(answer.model) ?? tally.model;
    if (prompt !== undefined) tally.report({ prompt, completion: 0 });
  },

  translate: async (attempt, body) => (await translation()).translateEmbeddings(attempt, body),
};
