import { traffic, type TrafficHead } from './traffic';

export interface EndpointHead extends TrafficHead {
  /**
   * The endpoint `params.slug` is called as an MCP tool, and the body is the tool's arguments: a
   * JSON object, which is what `input_schema` is checked against. `message` or `messages` is used
   * as given; any other arguments become the user's message as JSON. The answer is the endpoint's
   * plain JSON (`{ok:false, error}` with a provider's own status), never a stream, and opens no
   * session. An endpoint without `expose_as_mcp_tool` is `not_found`. ai-gateway applies the token's
   * `endpoint_ids`, `allowed_models` and limits, and writes the usage record under `requestId`.
   */
  isToolCall?: true;
}

export const AiTraffic = {
  chatCompletions: traffic('ai-gateway', 'chat-completions'),
  responses: traffic('ai-gateway', 'responses'),
  messages: traffic('ai-gateway', 'messages'),
  countTokens: traffic('ai-gateway', 'count-tokens'),
  embeddings: traffic('ai-gateway', 'embeddings'),
  /** The slug is `params.slug`, or else the body's `endpoint`. */
  endpoint: traffic<EndpointHead>('ai-gateway', 'endpoint'),
};

/** Callers may write an alias with this before it. */
export const ALIAS_PREFIX = 'promptgate:';
