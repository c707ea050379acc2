import type { ModelRequest } from '../dialects/dialect';
import { tryParseObject } from '../json/json-values';
import { readEvents } from '../sse/sse';
import { jsonAnswer, type Answer } from './answer';
import { MAX_ANSWER_BYTES, type Attempt } from './attempt';
import { chunksOf } from './chunks-of';
import { ProviderFailure } from './provider-failure';
import { streamAnswer } from './stream-answer';

/** For a provider that speaks the caller's dialect. Both bodies keep what we do not know. */
export async function passThrough(attempt: Attempt, request: ModelRequest): Promise<Answer> {
  const { dialect, body } = request;
  const { target, tally } = attempt;
  const response = await attempt.post(dialect.path, dialect.addressTo(target, body).toString());

  if (dialect.relay && body.json.stream === true) {
    const events = readEvents(chunksOf(response), MAX_ANSWER_BYTES);
    return streamAnswer(attempt, events, dialect.relay(tally, body));
  }

  const text = await attempt.read(response);
  const answer = tryParseObject(text);
  if (!answer || answer.error || !dialect.isAnswer(answer)) {
    tally.billable = false;
    throw answer?.error ? ProviderFailure.ofReport(answer) : ProviderFailure.ofUnreadableAnswer();
  }
  dialect.meterAnswer(answer, tally);
  tally.complete = true;
  return jsonAnswer(target.credential.scrubAnswer(dialect.mend?.(answer) ?? text));
}
