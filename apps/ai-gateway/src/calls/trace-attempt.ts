import { formatUsd, GatewayError } from '@passgate/contracts';
import type { Tracing } from '@passgate/telemetry';
import type { ModelRequest } from '../dialects/dialect';
import type { DialectName } from '../providers/vendors';
import type { Answer } from './answer';
import type { Attempt } from './attempt';
import { ProviderFailure } from './provider-failure';

const OPERATIONS: Record<DialectName, string> = {
  chat: 'chat',
  responses: 'chat',
  messages: 'chat',
  embeddings: 'embeddings',
  'count-tokens': 'count_tokens',
};

/** Runs `ask` under a span of its own, which lasts until the attempt's last token. */
export async function traceAttempt(
  tracing: Tracing,
  attempt: Attempt,
  request: ModelRequest,
  ask: (attempt: Attempt, request: ModelRequest) => Promise<Answer>,
): Promise<Answer> {
  const { dialect, body } = request;
  const { meter, tally } = attempt;
  const { credential, model } = attempt.target;
  const startedAt = performance.now();
  const span = tracing.models.start({
    name: OPERATIONS[dialect.name],
    provider: credential.provider,
    model,
    stream: body.json.stream === true,
    maxTokens: dialect.outputLimit(body),
  });
  const end = (errorType?: string, firstChunkSeconds?: number): void => {
    const { tokens, estimated, cost } = tally.spending;
    span.end({
      model: tally.complete ? credential.scrubAnswer(tally.model) : undefined,
      tokens,
      estimated,
      costUsd: cost === undefined ? undefined : Number(formatUsd(cost)),
      firstChunkSeconds,
      errorType: errorType && (meter.cancellation.aborted ? 'cancelled' : errorType),
    });
  };

  try {
    const answer = await span.within(() => ask(attempt, request));
    if (typeof answer.body === 'string') {
      end();
    } else {
      const firstChunkSeconds = (performance.now() - startedAt) / 1000;
      meter.onEnd(() => {
        end(tally.complete ? undefined : 'upstream_failed', firstChunkSeconds);
        return Promise.resolve();
      });
    }
    return answer;
  } catch (error) {
    end(errorTypeOf(error));
    throw error;
  }
}

function errorTypeOf(error: unknown): string {
  if (error instanceof ProviderFailure) return String(error.refusal?.status ?? 'upstream_failed');
  if (error instanceof GatewayError) return error.code;
  return error instanceof Error ? error.name : '_OTHER';
}
