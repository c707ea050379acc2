import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js';
import { startHttpMock, type HttpMock } from '@passgate/testing';

const EVERYTHING = '@modelcontextprotocol/server-everything/dist/server/index.js';

/** Serves a handler of web requests on loopback. */
export function serveFetch(handle: (request: Request) => Promise<Response>): Promise<HttpMock> {
  return startHttpMock(async ({ method, headers, body }, response) => {
    const left = new AbortController();
    response.on('close', () => left.abort());
    const init = { method, headers: headers as Record<string, string> };
    const request = new Request('http://127.0.0.1/', { ...init, body: body.length ? body : null });
    // A request follows a signal only weakly.
    const answer = await handle(Object.defineProperty(request, 'signal', { value: left.signal }));
    response.writeHead(answer.status, [...answer.headers].flat());
    await pipeline(Readable.from(answer.body ?? []), response).catch(() => undefined);
  });
}

/** The reference server, with a session for each client. Its own command listens on every address. */
export async function startEverything(): Promise<HttpMock> {
  const { createServer } = (await import(EVERYTHING)) as {
    createServer: () => { server: McpServer; cleanup: (session?: string) => void };
  };
  const transports = new Map<string | null, WebStandardStreamableHTTPServerTransport>();
  const cleanups: (() => void)[] = [];

  const mock = await serveFetch(async (request) => {
    const known = transports.get(request.headers.get('mcp-session-id'));
    if (known) return known.handleRequest(request);

    const transport = new WebStandardStreamableHTTPServerTransport({
      sessionIdGenerator: randomUUID,
      onsessioninitialized: (session) => void transports.set(session, transport),
    });
    const { server, cleanup } = createServer();
    cleanups.push(() => cleanup(transport.sessionId));
    await server.connect(transport);
    return transport.handleRequest(request);
  });
  return {
    ...mock,
    stop: () => {
      for (const cleanup of cleanups) cleanup();
      return mock.stop();
    },
  };
}
