import { OpenAICompatibleChatLanguageModel } from '@ai-sdk/openai-compatible';
import { readChatUsage } from '../../dialects/chat/chat-usage';
import { mendToolCalls } from '../../dialects/chat/mend-tool-calls';
import type { JsonObject } from '../../json/json-values';
import { commonEffortOf } from './reasoning-amounts';
import type { SdkProvider } from './sdk-provider';

/** OpenAI refuses an effort on the first of these, and sampling settings on the second. */
const NEVER_REASONS = /^(?:gpt-[34]|chatgpt-)/;
const ALWAYS_REASONS = /^(?:o\d|gpt-[5-9])(?!.*-chat)/;

/** Every vendor of Chat Completions, for callers who speak something else. */
export const provider: SdkProvider = {
  languageModel({ credential: { vendor }, model }, fetch) {
    const limitName = vendor.outputLimitNames?.[0] ?? 'max_tokens';
    return new OpenAICompatibleChatLanguageModel(model, {
      provider: 'vendor',
      // A bare path leaves the URL and the key to the attempt, as for pass-through.
      url: ({ path }) => path,
      headers: () => ({}),
      fetch,
      includeUsage: !vendor.refusesStreamOptions,
      supportsStructuredOutputs: true,
      transformRequestBody: ({ max_tokens, ...rest }: JsonObject) => ({
        ...rest,
        [limitName]: max_tokens,
      }),
    });
  },

  promptRules: ({ credential }) => ({ takesPlainReasoning: credential.vendor.takesReasoningBack }),

  settings({ wishes, attempt, drop }) {
    const { model } = attempt.target;
    const { reasoning, parallelToolCalls, tools, responseFormat } = wishes;
    const reasons = reasoning && reasoning.effort !== 'none' && !NEVER_REASONS.test(model);
    if (reasoning && !reasons) drop('reasoning');
    if (wishes.user) drop('user');

    const hasTools = tools?.some((tool) => typeof tool !== 'string');
    const vendor = {
      reasoningEffort: reasons ? commonEffortOf(reasoning) : undefined,
      parallel_tool_calls: hasTools ? (parallelToolCalls ?? undefined) : undefined,
      strictJsonSchema: responseFormat?.strict === true,
    };
    if (!ALWAYS_REASONS.test(model)) return { providerOptions: { vendor } };

    if (wishes.temperature != null) drop('temperature');
    if (wishes.topP != null) drop('topP');
    return { providerOptions: { vendor }, temperature: undefined, topP: undefined };
  },

  peek: ({ model, usage }) => ({ model, tokens: readChatUsage(usage) }),
  readUsage: readChatUsage,
  mend: mendToolCalls,
};
