import type { Readable } from 'node:stream';
import { formatBytes } from '@passgate/contracts';
import type { Egress, EgressResponse } from '@passgate/egress';
import { tryParseObject, type JsonObject } from '../json/json-values';
import type { Meter } from '../metering/meter';
import type { Tally } from '../metering/tally';
import { echo } from '../providers/echo';
import { providerHeaders } from '../providers/provider-headers';
import { providerUrl } from '../providers/provider-url';
import type { Target } from '../providers/target';
import { isFailure } from './failure-answer';
import { ProviderFailure } from './provider-failure';
import { retryAfterSeconds } from './retry-after';

/** The most that is held in memory of a whole answer, or of one event. */
export const MAX_ANSWER_BYTES = 128 * 1024 * 1024;
const MAX_ERROR_BYTES = 1024 * 1024;

const TIMEOUT_CODES = new Set<unknown>(['UND_ERR_HEADERS_TIMEOUT', 'UND_ERR_BODY_TIMEOUT']);

/** One try at one target. Every byte to or from a provider passes through here. */
export class Attempt {
  readonly target: Target;

  constructor(
    private readonly egress: Egress,
    readonly meter: Meter,
    readonly tally: Tally,
    private readonly timeoutMs: number,
  ) {
    this.target = tally.target;
  }

  /** Posts to one of the vendor's own routes, with its credential. */
  async post(path: string, body: string | Buffer): Promise<Readable> {
    const { credential } = this.target;
    if (credential.provider === 'echo') {
      this.tally.sent();
      return echo(body.toString());
    }
    const headers = providerHeaders(credential, this.meter.head.headers);
    return this.send(providerUrl(this.target, path), headers, body);
  }

  /** Gives the body of a successful answer. Throws a `ProviderFailure` for any other. */
  async send(
    url: string,
    headers: Record<string, string>,
    body: string | Buffer,
  ): Promise<Readable> {
    const { timeoutMs, meter, tally } = this;
    const { cancellation } = meter;
    cancellation.throwIfAborted();

    let response: EgressResponse;
    tally.sent();
    try {
      response = await this.egress.request(url, {
        method: 'POST',
        headers: { 'accept-encoding': 'identity', ...headers },
        body,
        signal: cancellation,
        timeoutMs,
      });
    } catch (error) {
      // A provider that we gave up on has most likely read the prompt, and bills it.
      if (!cancellation.aborted && !TIMEOUT_CODES.has(codeOf(error))) tally.declined();
      throw this.explain(error);
    }
    // Whoever reads the body hears of its errors. One that came with no reader would end the process.
    response.body.on('error', () => undefined);
    if (response.statusCode < 300) return response.body;

    tally.declined();
    const said = await this.read(response.body, MAX_ERROR_BYTES).catch(() => '');
    throw ProviderFailure.ofStatus(
      response.statusCode,
      this.target.credential.scrubError(said),
      retryAfterSeconds(response.headers, Date.now()),
    );
  }

  read(body: Readable, maxBytes = MAX_ANSWER_BYTES): Promise<string> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let bytes = 0;
      body.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        bytes += chunk.length;
        if (bytes <= maxBytes) return;
        body.destroy(new ProviderFailure(`the answer is larger than ${formatBytes(maxBytes)}.`));
      });
      body.on('end', () => resolve(Buffer.concat(chunks, bytes).toString()));
      body.on('error', (error) => reject(this.explain(error)));
    });
  }

  /** Some providers, and proxies before them, report a failure under status 200. */
  parse(text: string, isAnswer: (answer: JsonObject) => boolean = () => true): JsonObject {
    const answer = tryParseObject(text);
    if (answer && !answer.error && isAnswer(answer)) return answer;
    this.tally.declined();
    throw answer?.error ? ProviderFailure.ofReport(answer) : ProviderFailure.ofUnreadableAnswer();
  }

  /** Only an error's code is passed on: its message may name an address or quote a header. */
  explain(error: unknown): Error {
    if (isFailure(error)) return error;
    const code = codeOf(error);
    if (TIMEOUT_CODES.has(code)) {
      return new ProviderFailure(`the provider was silent for ${this.timeoutMs / 1000} s.`);
    }
    if (typeof code !== 'string') return ProviderFailure.ofUnreadableAnswer();
    return new ProviderFailure(`the connection to the provider failed (${code}).`);
  }
}

function codeOf(error: unknown): unknown {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
