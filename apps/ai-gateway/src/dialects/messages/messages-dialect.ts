import { jsonAnswer } from '../../calls/answer';
import type { JsonBody } from '../../json/json-body';
import { asArray, asCount, asObject, asText } from '../../json/json-values';
import { likelyPromptTokens } from '../../metering/estimates';
import { PARCEL_MARK, withBareCallIds } from '../../translation/signatures';
import { translateWith } from '../../translation/translate-with';
import { checkMessages, checkStreamAndCounts } from '../body-checks';
import type { Dialect, Presets } from '../dialect';
import { withSampling } from '../presets';
import { messagesError } from './messages-error';
import { MessagesRelay } from './messages-relay';
import { readMessagesUsage } from './messages-usage';

/** Anthropic's Messages. */
export const MESSAGES: Dialect = {
  name: 'messages',
  path: '/messages',

  check(body) {
    checkMessages(body);
    checkStreamAndCounts(body, ['max_tokens']);
  },

  withPresets: (body, presets) => withSampling(MESSAGES, withSystem(body, presets), presets),
  outputLimit: ({ json }) => asCount(json.max_tokens),
  withOutputLimit: (body, max_tokens) => body.with({ max_tokens }),
  errorBody: messagesError,
  addressTo: ({ model }, body) =>
    withoutForeignThinking(withBareCallIds(body, 'messages')).with({ model }),
  isAnswer: (answer) => Array.isArray(answer.content),

  meterAnswer(answer, tally) {
    const tokens = readMessagesUsage(answer.usage);
    tally.model = asText(answer.model) ?? tally.model;
    tally.report(tokens);
    if (!tokens) tally.countOutput(JSON.stringify(answer.content).length);
  },

  relay: (tally) => new MessagesRelay(tally),
  translate: translateWith(() => import('./messages-translator')),
};

/** Anthropic counts for its own models. For any other the gateway estimates, and says so. */
export const COUNT_TOKENS: Dialect = {
  ...MESSAGES,
  name: 'count-tokens',
  path: '/messages/count_tokens',
  isFree: true,

  withPresets: withSystem,
  outputLimit: () => 0,
  withOutputLimit: (body) => body,
  isAnswer: (answer) => asCount(answer.input_tokens) !== undefined,
  meterAnswer: () => undefined,
  relay: undefined,

  translate(_attempt, { json }) {
    const answer = jsonAnswer(JSON.stringify({ input_tokens: likelyPromptTokens(json) }));
    const headers = [...answer.headers, 'x-passgate-estimated', 'true'];
    return Promise.resolve({ ...answer, headers });
  },
};

function withSystem(body: JsonBody, { system_prompt }: Presets): JsonBody {
  return system_prompt && body.json.system == null ? body.with({ system: system_prompt }) : body;
}

/** Anthropic refuses a thinking block that another provider's model wrote. */
function withoutForeignThinking(body: JsonBody): JsonBody {
  if (!body.mentions('messages', `"${PARCEL_MARK}`)) return body;
  const isOwn = (block: unknown): boolean =>
    !asText(asObject(block).signature)?.startsWith(PARCEL_MARK);
  const messages = asArray(body.json.messages).flatMap((message) => {
    const { content } = asObject(message);
    if (!Array.isArray(content) || content.every(isOwn)) return [message];
    const kept = content.filter(isOwn);
    return kept.length === 0 ? [] : [{ ...asObject(message), content: kept }];
  });
  return body.with({ messages });
}
