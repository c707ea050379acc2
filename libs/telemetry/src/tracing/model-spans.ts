import { SpanKind } from '@opentelemetry/api';
import type { ProviderName } from '@passgate/contracts';
import { endSpan, type Spans } from './spans';

const MAX_MODEL_LENGTH = 200;

/** The providers that the GenAI conventions know under another name than ours. */
const CONVENTIONAL_NAMES: Partial<Record<ProviderName, string>> = {
  azure: 'azure.ai.openai',
  bedrock: 'aws.bedrock',
  google: 'gcp.gemini',
  mistral: 'mistral_ai',
  xai: 'x_ai',
};

export interface ModelOperation {
  name: string;
  provider: ProviderName;
  model: string;
  stream: boolean;
  maxTokens: number | undefined;
}

export interface ModelOutcome {
  /** As the provider names it. Absent if it never answered. */
  model?: string | undefined;
  tokens: {
    prompt: number;
    completion: number;
    cacheRead?: number;
    cacheWrite?: number;
    reasoning?: number;
  };
  estimated: boolean;
  costUsd: number | undefined;
  firstChunkSeconds?: number | undefined;
  errorType?: string | undefined;
}

export interface ModelSpan {
  /** The requests that `work` makes become the span's children. */
  within<Result>(work: () => Result): Result;
  end(outcome: ModelOutcome): void;
}

/** Spans after the GenAI conventions. Their types have no place for a prompt or an answer. */
export class ModelSpans {
  constructor(private readonly spans: Spans) {}

  start({ name, provider, model, stream, maxTokens }: ModelOperation): ModelSpan {
    const requested = model.slice(0, MAX_MODEL_LENGTH);
    const span = this.spans.startChild(`${name} ${requested}`, SpanKind.CLIENT, {
      'gen_ai.operation.name': name,
      'gen_ai.provider.name': CONVENTIONAL_NAMES[provider] ?? provider,
      'gen_ai.request.model': requested,
      'gen_ai.request.stream': stream,
      'gen_ai.request.max_tokens': maxTokens,
    });
    return {
      within: (work) => this.spans.within(span, work),
      end({ model: answered, tokens, estimated, costUsd, firstChunkSeconds, errorType }) {
        span.setAttributes({
          'gen_ai.response.model': answered?.slice(0, MAX_MODEL_LENGTH),
          'gen_ai.response.time_to_first_chunk': firstChunkSeconds,
          'gen_ai.usage.input_tokens': tokens.prompt,
          'gen_ai.usage.output_tokens': tokens.completion,
          'gen_ai.usage.cache_read.input_tokens': tokens.cacheRead,
          'gen_ai.usage.cache_write.input_tokens': tokens.cacheWrite,
          'gen_ai.usage.reasoning.output_tokens': tokens.reasoning,
          'passgate.usage.estimated': estimated,
          'passgate.usage.cost_usd': costUsd,
        });
        endSpan(span, errorType);
      },
    };
  }
}
