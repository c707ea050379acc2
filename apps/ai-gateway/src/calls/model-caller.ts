import { Injectable } from '@nestjs/common';
import { BlockedUrlError, Egress } from '@passgate/egress';
import { Settings } from '@passgate/runtime';
import { Log } from '@passgate/telemetry';
import type { ModelRequest } from '../dialects/dialect';
import type { Meter } from '../metering/meter';
import { Tally } from '../metering/tally';
import type { Price } from '../prices/price';
import { Prices } from '../prices/prices';
import type { Target } from '../providers/target';
import type { Answer } from './answer';
import { Attempt } from './attempt';
import { failureAnswer, failureMessage } from './failure-answer';
import { passThrough } from './pass-through';
import { ProviderFailure } from './provider-failure';
import { Rests } from './rests';

export interface ModelCall extends ModelRequest {
  /** At least one, in order of preference. */
  targets: readonly Target[];
  /** The longest that a provider may stay silent. */
  timeoutMs?: number;
  /** For a target that has no price. */
  fallbackPrice?: Price;
}

@Injectable()
export class ModelCaller {
  constructor(
    private readonly egress: Egress,
    private readonly prices: Prices,
    private readonly rests: Rests,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /**
   * The answer of the first target that gives one, in the request's dialect: a stream if the body
   * asks for one. Every attempt is put on the meter.
   */
  async call(call: ModelCall, meter: Meter): Promise<Answer> {
    const { dialect, body, timeoutMs = this.settings.providerTimeoutSeconds * 1000 } = call;
    const prices = await this.prices.list();
    const targets = this.rests.inOrder(call.targets);

    for (const [index, target] of targets.entries()) {
      const tally = new Tally(target, body.json, prices, call.fallbackPrice);
      meter.add(tally);
      const attempt = new Attempt(this.egress, meter, tally, timeoutMs);
      try {
        return await (target.credential.vendor.speaks.includes(dialect.name)
          ? passThrough(attempt, call)
          : dialect.translate(attempt, body));
      } catch (error) {
        meter.signal.throwIfAborted();
        if (!(error instanceof ProviderFailure || error instanceof BlockedUrlError)) throw error;

        const failsOver =
          targets.length > 1 && (error instanceof BlockedUrlError || error.allowsFailover);
        if (failsOver) this.rest(target, error, meter);
        if (!failsOver || index === targets.length - 1) {
          return failureAnswer(error, target.credential, dialect);
        }
      }
    }
    throw new RangeError('A call needs at least one target.');
  }

  private rest(target: Target, failure: ProviderFailure | BlockedUrlError, meter: Meter): void {
    const refusal = failure instanceof ProviderFailure ? failure.refusal : undefined;
    this.rests.begin(target, refusal?.retryAfterSeconds);
    this.log.warn(failureMessage(failure, target.credential), {
      request_id: meter.head.requestId,
      credential: target.credential.name,
      model: target.model,
    });
  }
}
