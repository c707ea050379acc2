import type { ModelRequest } from '../dialects/dialect';
import { readEvents } from '../sse/sse';
import { jsonAnswer, type Answer } from './answer';
import { MAX_ANSWER_BYTES, type Attempt } from './attempt';
import { chunksOf } from './chunks-of';
import { streamAnswer } from './stream-answer';

/** For a provider that speaks the caller's dialect. Both bodies keep what we do not know. */
export async function passThrough(attempt: Attempt, request: ModelRequest): Promise<Answer> {
  const { dialect, body } = request;
  const { target, tally } = attempt;
  const response = await attempt.post(dialect.path, dialect.addressTo(target, body).toBytes());

  if (dialect.relay && body.json.stream === true) {
    const events = readEvents(chunksOf(response), MAX_ANSWER_BYTES);
    return streamAnswer(attempt, events, dialect.relay(tally, body));
  }

  const text = await attempt.read(response);
  const answer = attempt.parse(text, (parsed) => dialect.isAnswer(parsed));
  dialect.meterAnswer(answer, tally);
  tally.complete = true;
  return jsonAnswer(target.credential.scrubAnswer(dialect.mend?.(answer, body) ?? text));
}
