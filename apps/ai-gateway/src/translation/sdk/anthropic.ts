import { createAnthropic } from '@ai-sdk/anthropic';
import { headerValue } from '@passgate/contracts';
import { readMessagesUsage } from '../../dialects/messages/messages-usage';
import { asObject } from '../../json/json-values';
import { baseUrlOf } from '../../providers/provider-url';
import { claudeThinking } from './claude-thinking';
import type { PromptRules, SdkProvider } from './sdk-provider';

/** Anthropic may add kinds of events at any time, and the SDK fails on one that it does not know. */
const KNOWN_EVENT = /^(?:(?:message|content_block)_(?:start|delta|stop)|error)$/;

const RULES: PromptRules = {
  cacheOptions: (cacheControl) => ({ anthropic: { cacheControl } }),
  cachesTools: true,
  takesToolAttachments: true,
  signatureOptions({ kind, value }) {
    if (kind === 'gemini') return undefined;
    return { anthropic: { [kind === 'claude' ? 'signature' : 'redactedData']: value } };
  },
};

export const provider: SdkProvider = {
  languageModel: ({ credential, model }, fetch) =>
    createAnthropic({ baseURL: baseUrlOf(credential), apiKey: credential.secret, fetch })(model),

  promptRules: () => RULES,

  settings(request) {
    const { wishes, attempt } = request;
    const { maxOutputTokens, thinking, effort } = claudeThinking(request);
    const anthropic = {
      thinking,
      effort,
      disableParallelToolUse: wishes.parallelToolCalls === false ? true : undefined,
      metadata: wishes.user ? { userId: wishes.user } : undefined,
      // Otherwise Claude streams arguments that nobody has checked to be JSON.
      toolStreaming: false,
    };
    const beta = headerValue(attempt.meter.head.headers, 'anthropic-beta');
    return { maxOutputTokens, providerOptions: { anthropic }, headers: { 'anthropic-beta': beta } };
  },

  peek(answer) {
    const { model, usage } = answer.type === 'message_start' ? asObject(answer.message) : answer;
    return { model, tokens: readMessagesUsage(usage) };
  },

  readUsage: readMessagesUsage,
  mendEvent: (event) => (!event.event || KNOWN_EVENT.test(event.event) ? event : undefined),
};
