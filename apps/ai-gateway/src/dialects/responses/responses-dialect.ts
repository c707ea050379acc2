import type { JsonBody } from '../../json/json-body';
import { asArray, asCount, asObject, asText } from '../../json/json-values';
import { PARCEL_MARK, withBareCallIds } from '../../translation/signatures';
import { translateWith } from '../../translation/translate-with';
import { badField, checkStreamAndCounts } from '../body-checks';
import type { Dialect } from '../dialect';
import { openAiError } from '../openai-error';
import { hasSystemMessage, withSampling } from '../presets';
import { ResponsesRelay } from './responses-relay';
import { readResponsesUsage } from './responses-usage';

/** OpenAI's Responses. */
export const RESPONSES: Dialect = {
  name: 'responses',
  path: '/responses',

  check(body) {
    const { input, background } = body.json;
    if (input != null && typeof input !== 'string' && !Array.isArray(input)) {
      throw badField('input', 'must be a string or an array');
    }
    if (background) throw badField('background', 'is not supported: its cost cannot be metered');
    checkStreamAndCounts(body, ['max_output_tokens']);
  },

  withPresets(body, presets) {
    const { instructions, input } = body.json;
    const prompted =
      presets.system_prompt && instructions == null && !hasSystemMessage(input)
        ? body.with({ instructions: presets.system_prompt })
        : body;
    return withSampling(RESPONSES, prompted, presets);
  },

  outputLimit: ({ json }) => asCount(json.max_output_tokens),
  withOutputLimit: (body, max_output_tokens) => body.with({ max_output_tokens }),
  errorBody: openAiError,
  addressTo: ({ model }, body) =>
    withoutForeignReasoning(withBareCallIds(body, 'input')).with({ model }),
  isAnswer: (answer) => Array.isArray(answer.output),

  meterAnswer(answer, tally) {
    const tokens = readResponsesUsage(answer.usage);
    tally.model = asText(answer.model) ?? tally.model;
    tally.report(tokens);
    if (!tokens) tally.countOutput(JSON.stringify(answer.output).length);
  },

  relay: (tally) => new ResponsesRelay(tally),
  translate: translateWith(() => import('./responses-translator')),
};

/** OpenAI refuses a reasoning item that it did not write. */
function withoutForeignReasoning(body: JsonBody): JsonBody {
  if (!Array.isArray(body.json.input) || !body.mentions('input', `"${PARCEL_MARK}`)) return body;
  const input = asArray(body.json.input).filter(
    (item) => !asText(asObject(item).encrypted_content)?.startsWith(PARCEL_MARK),
  );
  return body.with({ input });
}
