// The far side of every benchmark: a provider, an HTTP API and an MCP server that do no work.
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

const TEXT = 'A short answer, of about the length that a classifier or a router would give.';
const USAGE = { prompt_tokens: 250, completion_tokens: 20, total_tokens: 270 };
const ABOUT = { id: 'chatcmpl-1', created: 1, model: 'gpt-4o-mini' };
const JSON_TYPE = { 'content-type': 'application/json' };

const COMPLETION = JSON.stringify({
  ...ABOUT,
  object: 'chat.completion',
  choices: [{ index: 0, message: { role: 'assistant', content: TEXT }, finish_reason: 'stop' }],
  usage: USAGE,
});

const MESSAGE = JSON.stringify({
  id: 'msg_1',
  type: 'message',
  role: 'assistant',
  model: 'claude-haiku-4-5',
  content: [{ type: 'text', text: TEXT }],
  stop_reason: 'end_turn',
  stop_sequence: null,
  usage: { input_tokens: 250, output_tokens: 20 },
});

function chunk(delta: object, finish_reason: string | null = null, usage?: object): string {
  const choices = [{ index: 0, delta, finish_reason }];
  return `data: ${JSON.stringify({ ...ABOUT, object: 'chat.completion.chunk', choices, usage })}\n\n`;
}

const WORD = chunk({ content: ' word' });
const ENDING = `${chunk({}, 'stop', USAGE)}data: [DONE]\n\n`;

/** With an interval, each event carries the moment at which it was written. */
function stream(response: ServerResponse, events: number, intervalMs: number): void {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  if (intervalMs === 0) {
    for (let sent = 0; sent < events; sent++) response.write(WORD);
    response.end(ENDING);
    return;
  }
  let sent = 0;
  const next = (): void => {
    if (sent++ < events) response.write(chunk({ content: `at ${process.hrtime.bigint()}` }));
    else response.end(ENDING);
  };
  const timer = setInterval(next, intervalMs);
  response.on('close', () => clearInterval(timer));
  next();
}

function answerMcp(body: string, response: ServerResponse): void {
  const { id, method } = JSON.parse(body) as { id?: unknown; method: string };
  const results: Record<string, object> = {
    initialize: {
      protocolVersion: '2025-11-25',
      capabilities: { tools: {} },
      serverInfo: { name: 'bench', version: '1' },
    },
    'tools/list': { tools: [{ name: 'ping', inputSchema: { type: 'object' } }] },
    'tools/call': { content: [{ type: 'text', text: TEXT }] },
  };
  const result = results[method];
  const outcome = result ? { result } : { error: { code: -32601, message: 'Method not found' } };
  if (id === undefined) response.writeHead(202).end();
  else response.writeHead(200, JSON_TYPE).end(JSON.stringify({ jsonrpc: '2.0', id, ...outcome }));
}

/** The path starts with what to do: `/whole/<delay>`, `/stream/<events>/<interval>` or `/mcp`. */
const server = createServer((request, response) => {
  const [, kind, first = 0, second = 0] = (request.url ?? '').split('/');
  if (kind === 'mcp') {
    if (request.method !== 'POST') return void response.writeHead(405).end();
    let body = '';
    request.on('data', (piece: Buffer) => (body += piece.toString()));
    return void request.on('end', () => answerMcp(body, response));
  }

  const whole = (): void => {
    response.setHeader('content-type', 'application/json');
    response.end(request.url?.endsWith('/messages') ? MESSAGE : COMPLETION);
  };
  request.resume().on('end', () => {
    if (kind === 'stream') stream(response, Number(first), Number(second));
    else if (Number(first) > 0) setTimeout(whole, Number(first));
    else whole();
  });
});

server.keepAliveTimeout = 0;
server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }, () => {
  process.send?.((server.address() as AddressInfo).port);
});
process.on('disconnect', () => process.exit());
