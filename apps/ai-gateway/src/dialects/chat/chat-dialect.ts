import type { JsonBody } from '../../json/json-body';
import { asArray, asCount, asObject, asText } from '../../json/json-values';
import { translateWith } from '../../translation/translate-with';
import { checkMessages, checkStreamAndCounts } from '../body-checks';
import type { Dialect } from '../dialect';
import { openAiError } from '../openai-error';
import { hasSystemMessage, withSampling } from '../presets';
import { addressChat } from './address-chat';
import { asksForUsage } from './chat-events';
import { ChatRelay } from './chat-relay';
import { readChatUsage } from './chat-usage';
import { mendToolCalls } from './mend-tool-calls';

const LIMIT_NAMES = ['max_completion_tokens', 'max_tokens'];

/** OpenAI's Chat Completions. */
export const CHAT: Dialect = {
  name: 'chat',
  path: '/chat/completions',

  check(body) {
    checkMessages(body);
    checkStreamAndCounts(body, [...LIMIT_NAMES, 'n']);
  },

  withPresets(body, presets) {
    const prompted =
      presets.system_prompt && !hasSystemMessage(body.json.messages)
        ? body.withFirst('messages', { role: 'system', content: presets.system_prompt })
        : body;
    return withSampling(CHAT, prompted, presets);
  },

  outputLimit(body) {
    const limits = LIMIT_NAMES.flatMap((name) => asCount(body.json[name]) ?? []);
    return limits.length === 0 ? undefined : Math.max(...limits) * choiceCount(body);
  },

  withOutputLimit(body, tokens) {
    const each = Math.max(1, Math.floor(tokens / choiceCount(body)));
    const used = LIMIT_NAMES.filter((name) => body.json[name] != null);
    if (used.length === 0) return body.with({ max_completion_tokens: each });
    return body.with(Object.fromEntries(used.map((name) => [name, each])));
  },

  errorBody: openAiError,
  addressTo: addressChat,
  isAnswer: (answer) => Array.isArray(answer.choices),

  meterAnswer(answer, tally) {
    const tokens = readChatUsage(answer.usage);
    tally.model = asText(answer.model) ?? tally.model;
    tally.report(tokens);
    if (tokens) return;
    for (const choice of asArray(answer.choices)) {
      const { content, tool_calls } = asObject(asObject(choice).message);
      tally.countOutput(JSON.stringify([content, tool_calls]).length);
    }
  },

  mend: (answer) => (mendToolCalls(answer) ? JSON.stringify(answer) : undefined),
  relay: (tally, body) => new ChatRelay(tally, asksForUsage(body)),
  translate: translateWith(() => import('./chat-translator')),
};

function choiceCount({ json }: JsonBody): number {
  return Math.max(1, asCount(json.n) ?? 1);
}
