import { ProtocolErrorCode } from '@modelcontextprotocol/server';
import { readBody, type IncomingExchange } from '@passgate/bus';
import { headerValue, type AnswerHead } from '@passgate/contracts';
import { decodeText, JsonError, parseJson } from '@passgate/validation';
import { answerClassic } from './classic/answer-classic';
import { ServiceServer, type Explain, type McpService } from './mcp-service';
import { answerModern, isModern } from './modern';
import { isTrusted, type TrustedOrigins } from './origin';
import { refusal, type Answer, type Post } from './post';

export interface McpOptions extends TrustedOrigins {
  service: McpService;
  explain: Explain;
  /** Hears the method of each request in the POST before any runs. What it throws refuses all. */
  admit?: (methods: string[]) => Promise<void>;
  /** Further headers, as they are when the answer begins. */
  headers?: Readonly<Record<string, string>>;
}

type McpExchange = IncomingExchange<{ headers: string[] }, AnswerHead>;

/**
 * Streamable HTTP with no state, for callers of every revision and of none. Resolves with the
 * status once the answer is out, and throws if the caller left before that.
 */
export async function serveMcp(exchange: McpExchange, options: McpOptions): Promise<number> {
  const { status, headers, body } = await answer(exchange, options);
  const all = [
    ...headers,
    'cache-control',
    'no-store',
    ...Object.entries(options.headers ?? {}).flat(),
  ];
  await exchange.answer({ status, headers: all }, body);
  return status;
}

async function answer(exchange: McpExchange, options: McpOptions): Promise<Answer> {
  const { headers } = exchange.head;
  const text = decodeText(await readBody(exchange.body));

  const origin = headerValue(headers, 'origin');
  if (origin !== undefined && !isTrusted(origin, options)) {
    return refusal(403, ProtocolErrorCode.InvalidRequest, 'This Origin is not allowed.');
  }

  let body: unknown;
  try {
    body = parseJson(text);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    return refusal(400, ProtocolErrorCode.ParseError, error.message);
  }

  const post: Post = {
    headers,
    text,
    body,
    // By name only: curl's `*/*` does not mean that its user can read events.
    acceptsEvents: /text\/event-stream/i.test(headerValue(headers, 'accept') ?? ''),
    signal: exchange.signal,
    admit: options.admit,
    newServer: () => new ServiceServer(options.service, options.explain),
  };
  return isModern(post) ? answerModern(post) : answerClassic(post);
}
