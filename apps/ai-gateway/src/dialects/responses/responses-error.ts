import { typedEvent } from '../../sse/sse';
import { openAiError } from '../openai-error';

/** The API defines the flat members. OpenAI's SDKs raise only on the nested `error`. */
export function responsesErrorEvent(message: string, sequence_number: number): string {
  const flat = { code: 'server_error', message, param: null, sequence_number };
  return typedEvent('error', { ...flat, ...openAiError(502, message) });
}
