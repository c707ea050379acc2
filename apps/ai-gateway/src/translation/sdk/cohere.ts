import { createCohere, type CohereProvider } from '@ai-sdk/cohere';
import type { Credential } from '../../providers/credential';
import { baseUrlOf } from '../../providers/provider-url';
import { budgetOf } from './reasoning-amounts';
import type { SdkProvider } from './sdk-provider';

export const provider: SdkProvider = {
  languageModel: ({ credential, model }, fetch) => cohere(credential, fetch)(model),
  promptRules: () => ({}),

  settings({ wishes, attempt, drop }) {
    const { user, parallelToolCalls, reasoning } = wishes;
    if (user) drop('user');
    if (parallelToolCalls === false) drop('parallelToolCalls');
    if (!reasoning) return {};
    if (!attempt.target.model.includes('reasoning')) {
      drop('reasoning');
      return {};
    }
    const tokenBudget = budgetOf(reasoning);
    const thinking = tokenBudget === 0 ? { type: 'disabled' } : { type: 'enabled', tokenBudget };
    return { providerOptions: { cohere: { thinking } } };
  },

  embeddings: {
    model: ({ credential, model }, fetch) => cohere(credential, fetch).embeddingModel(model),
    dimensionOptions: (outputDimension) => ({ cohere: { outputDimension } }),
  },
};

function cohere(credential: Credential, fetch: typeof globalThis.fetch): CohereProvider {
  return createCohere({ baseURL: baseUrlOf(credential), apiKey: credential.secret, fetch });
}
