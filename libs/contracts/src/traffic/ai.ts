import { traffic } from './traffic';

export const AiTraffic = {
  chatCompletions: traffic('ai-gateway', 'chat-completions'),
  responses: traffic('ai-gateway', 'responses'),
  messages: traffic('ai-gateway', 'messages'),
  countTokens: traffic('ai-gateway', 'count-tokens'),
  embeddings: traffic('ai-gateway', 'embeddings'),
  /** The slug is `params.slug`, or else the body's `endpoint`. */
  endpoint: traffic('ai-gateway', 'endpoint'),
};

/** Callers may write an alias with this before it. */
export const ALIAS_PREFIX = 'promptgate:';
