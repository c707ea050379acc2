import { createAmazonBedrock, type AmazonBedrockProvider } from '@ai-sdk/amazon-bedrock';
import { ProviderFailure } from '../../calls/provider-failure';
import { asArray, asCount, asObject } from '../../json/json-values';
import type { Credential } from '../../providers/credential';
import type { CallSettings } from '../call-options';
import { claudeThinking } from './claude-thinking';
import { commonEffortOf } from './reasoning-amounts';
import type { PromptRules, SdkProvider, SettingsRequest } from './sdk-provider';

const DEFAULT_REGION = 'us-east-1';

/** These makers' models refuse a cache point. */
const WITHOUT_CACHE = /(?:^|[./])(?:meta|mistral|cohere|ai21|deepseek|qwen|openai|writer)\./;
const TAKES_EFFORT = /openai\.|nova-2/;

const RULES: PromptRules = {
  takesToolAttachments: true,
  signatureOptions({ kind, value }) {
    if (kind === 'gemini') return undefined;
    return { bedrock: { [kind === 'claude' ? 'signature' : 'redactedContent']: value } };
  },
};

const CACHING_RULES: PromptRules = {
  ...RULES,
  cacheOptions: ({ ttl }) => ({ bedrock: { cachePoint: { type: 'default', ttl } } }),
};

export const provider: SdkProvider = {
  languageModel: ({ credential, model }, fetch) => bedrock(credential, fetch)(model),
  promptRules: ({ model }) => (WITHOUT_CACHE.test(model) ? RULES : CACHING_RULES),
  streamsBinary: true,

  settings(request) {
    const { wishes, attempt, drop } = request;
    if (wishes.user) drop('user');
    if (wishes.responseFormat && !wishes.responseFormat.schema) drop('responseFormat');
    const isClaude = attempt.target.model.includes('anthropic');
    // Converse has no top-k of its own, and the SDK would send one there.
    return { ...(isClaude ? claudeSettings(request) : otherSettings(request)), topK: undefined };
  },

  readUsage(usage) {
    const input = asCount(usage.inputTokens);
    if (input === undefined) return undefined;
    const cacheRead = asCount(usage.cacheReadInputTokens) ?? 0;
    const cacheWrite = asCount(usage.cacheWriteInputTokens) ?? 0;
    const forAnHour = asArray(usage.cacheDetails).find((detail) => asObject(detail).ttl === '1h');
    return {
      prompt: input + cacheRead + cacheWrite,
      completion: asCount(usage.outputTokens) ?? 0,
      cacheRead,
      cacheWrite,
      cacheWriteHour: asCount(asObject(forAnHour).inputTokens),
    };
  },

  embeddings: {
    model: ({ credential, model }, fetch) => bedrock(credential, fetch).embeddingModel(model),
    options: ({ dimensions, inputType }, model) => ({
      bedrock: { inputType, [dimensionOption(model)]: dimensions },
    }),
  },
};

/** With an access key id the secret signs each request. Without one it is an API key. */
function bedrock(credential: Credential, fetch: typeof globalThis.fetch): AmazonBedrockProvider {
  const { name, secret, baseUrl } = credential;
  if (secret === '') throw new ProviderFailure(`the credential '${name}' needs a secret.`);
  const region = credential.option('region') ?? DEFAULT_REGION;
  const accessKeyId = credential.option('access_key_id');
  return createAmazonBedrock({
    region,
    baseURL: baseUrl ?? `https://bedrock-runtime.${region}.amazonaws.com`,
    ...(accessKeyId ? { apiKey: '', accessKeyId, secretAccessKey: secret } : { apiKey: secret }),
    fetch,
  });
}

function claudeSettings(request: SettingsRequest): CallSettings {
  const { topK, parallelToolCalls } = request.wishes;
  const { maxOutputTokens, thinking, effort } = claudeThinking(request);
  if (topK != null && thinking) request.drop('topK');
  const bedrock = {
    ...(thinking && { reasoningConfig: { ...thinking, maxReasoningEffort: effort } }),
    ...(topK != null && !thinking && { additionalModelRequestFields: { top_k: topK } }),
  };
  const anthropic = { disableParallelToolUse: parallelToolCalls === false };
  return { maxOutputTokens, providerOptions: { bedrock, anthropic } };
}

function otherSettings({ wishes, attempt, drop }: SettingsRequest): CallSettings {
  const { topK, parallelToolCalls, reasoning } = wishes;
  if (topK != null) drop('topK');
  if (parallelToolCalls === false) drop('parallelToolCalls');
  if (!reasoning) return {};
  if (reasoning.effort === 'none' || !TAKES_EFFORT.test(attempt.target.model)) {
    drop('reasoning');
    return {};
  }
  const reasoningConfig = { type: 'enabled', maxReasoningEffort: commonEffortOf(reasoning) };
  return { providerOptions: { bedrock: { reasoningConfig } } };
}

function dimensionOption(model: string): string {
  if (model.includes('cohere.')) return 'outputDimension';
  return model.includes('.nova') ? 'embeddingDimension' : 'dimensions';
}
