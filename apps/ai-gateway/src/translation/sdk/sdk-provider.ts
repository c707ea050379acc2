import type { EmbeddingModelV3, LanguageModelV3, SharedV3ProviderOptions } from '@ai-sdk/provider';
import type { Attempt } from '../../calls/attempt';
import type { JsonObject } from '../../json/json-values';
import type { Tokens } from '../../metering/tokens';
import type { Target } from '../../providers/target';
import type { SseEvent } from '../../sse/sse';
import type { CallSettings } from '../call-options';
import type { Wishes } from '../translator';
import type { CacheControl } from '../request-schema';
import type { Signature } from '../signatures';

/** What a provider accepts in a prompt. Absent means that it does not. */
export interface PromptRules {
  cacheOptions?(control: NonNullable<CacheControl>): SharedV3ProviderOptions;
  cachesTools?: true;
  /** Undefined for another provider's signature. */
  signatureOptions?(signature: Signature): SharedV3ProviderOptions | undefined;
  takesPlainReasoning?: boolean;
  takesToolAttachments?: true;
}

export interface EmbeddingWishes {
  dimensions: number | undefined;
  inputType: 'search_document' | 'search_query' | undefined;
}

export interface SettingsRequest {
  wishes: Wishes;
  attempt: Attempt;
  drop: (wish: keyof Wishes) => void;
}

/**
 * One of the AI SDK's provider packages. Each is given its key and its URL outright, so that none
 * falls back on a variable in the gateway's own environment.
 */
export interface SdkProvider {
  languageModel(target: Target, fetch: typeof globalThis.fetch): LanguageModelV3;
  promptRules(target: Target): PromptRules;
  /** The wishes that it has its own words for. These replace the common settings. */
  settings(request: SettingsRequest): CallSettings;

  embeddings?: {
    model(target: Target, fetch: typeof globalThis.fetch): EmbeddingModelV3;
    options(wishes: EmbeddingWishes, model: string): SharedV3ProviderOptions;
  };

  /** Its streams are not server-sent events. */
  streamsBinary?: true;
  /** What an answer, or one event of it, says of the model and of the usage so far. */
  peek?(answer: JsonObject): { model?: unknown; tokens?: Tokens | undefined };
  /** Where the SDK's own reading of usage loses something that is priced. */
  readUsage?(usage: JsonObject): Tokens | undefined;
  /** Repairs, in place, a whole answer that the SDK would refuse. True if it did. */
  mend?(answer: JsonObject): boolean;
  /** The event in a form that the SDK takes. Undefined leaves it out. */
  mendEvent?(event: SseEvent): SseEvent | undefined;
}
