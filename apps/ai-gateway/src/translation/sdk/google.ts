import { createGoogleGenerativeAI, type GoogleGenerativeAIProvider } from '@ai-sdk/google';
import type { JSONObject } from '@ai-sdk/provider';
import { asCount, asObject } from '../../json/json-values';
import type { Tokens } from '../../metering/tokens';
import type { Credential } from '../../providers/credential';
import { baseUrlOf } from '../../providers/provider-url';
import type { ReasoningWish } from '../translator';
import { budgetOf, commonEffortOf } from './reasoning-amounts';
import type { PromptRules, SdkProvider } from './sdk-provider';

const NEVER_THINKS = /gemini-(?:1|2\.0)|gemma/;
const TAKES_BUDGET = /gemini-2\.5/;
const MAX_BUDGET = 24_576;
const TASK_TYPES = { search_document: 'RETRIEVAL_DOCUMENT', search_query: 'RETRIEVAL_QUERY' };

const RULES: PromptRules = {
  takesToolAttachments: true,
  signatureOptions: ({ kind, value }) =>
    kind === 'gemini' ? { google: { thoughtSignature: value } } : undefined,
};

export const provider: SdkProvider = {
  languageModel: ({ credential, model }, fetch) => google(credential, fetch)(model),
  promptRules: () => RULES,

  settings({ wishes, attempt, drop }) {
    if (wishes.user) drop('user');
    if (wishes.parallelToolCalls === false) drop('parallelToolCalls');
    if (!wishes.reasoning) return {};
    const thinkingConfig = thinkingConfigOf(wishes.reasoning, attempt.target.model);
    if (!thinkingConfig) drop('reasoning');
    return { providerOptions: { google: { thinkingConfig } } };
  },

  peek: (answer) => ({ model: answer.modelVersion, tokens: readUsage(answer.usageMetadata) }),
  readUsage,

  embeddings: {
    model: ({ credential, model }, fetch) => google(credential, fetch).embeddingModel(model),
    options: ({ dimensions, inputType }) => ({
      google: { outputDimensionality: dimensions, taskType: inputType && TASK_TYPES[inputType] },
    }),
  },
};

function google(
  credential: Credential,
  fetch: typeof globalThis.fetch,
): GoogleGenerativeAIProvider {
  const baseURL = baseUrlOf(credential);
  return createGoogleGenerativeAI({ baseURL, apiKey: credential.secret, fetch });
}

/** Undefined where the model cannot do as asked: only 2.5 Flash can stop thinking. */
function thinkingConfigOf(wish: ReasoningWish, model: string): JSONObject | undefined {
  if (NEVER_THINKS.test(model)) return undefined;
  if (wish.effort === 'none') {
    return TAKES_BUDGET.test(model) && model.includes('flash') ? { thinkingBudget: 0 } : undefined;
  }
  if (wish.adaptive && !wish.effort) return { includeThoughts: true };
  return TAKES_BUDGET.test(model)
    ? { includeThoughts: true, thinkingBudget: Math.min(budgetOf(wish), MAX_BUDGET) }
    : { includeThoughts: true, thinkingLevel: commonEffortOf(wish) };
}

function readUsage(value: unknown): Tokens | undefined {
  const usage = asObject(value);
  const prompt = asCount(usage.promptTokenCount);
  if (prompt === undefined) return undefined;
  const reasoning = asCount(usage.thoughtsTokenCount) ?? 0;
  return {
    prompt,
    completion: (asCount(usage.candidatesTokenCount) ?? 0) + reasoning,
    cacheRead: asCount(usage.cachedContentTokenCount),
    reasoning,
  };
}
