import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { startHttpMock, type HttpMock, type ReceivedRequest } from '@passgate/testing';

export type Script = (response: ServerResponse, request: ReceivedRequest) => unknown;

export interface SeenRequest extends ReceivedRequest {
  json: Record<string, unknown>;
}

/** Stands in for every provider at once. Each request takes the next script. */
export class ScriptedProvider {
  private constructor(
    private readonly mock: HttpMock,
    private readonly scripts: Script[],
  ) {}

  static async start(): Promise<ScriptedProvider> {
    const scripts: Script[] = [];
    const unscripted = json({ error: { message: 'No script is left.' } }, 500);
    const mock = await startHttpMock((request, response) =>
      (scripts.shift() ?? unscripted)(response, request),
    );
    return new ScriptedProvider(mock, scripts);
  }

  get url(): string {
    return this.mock.url;
  }

  /** The requests since the last `will`. */
  get seen(): SeenRequest[] {
    return this.mock.requests.map((request) => ({
      ...request,
      json: JSON.parse(request.body.toString()) as Record<string, unknown>,
    }));
  }

  get last(): SeenRequest {
    const request = this.seen.at(-1);
    if (!request) throw new Error('The provider got no request.');
    return request;
  }

  will(...scripts: Script[]): void {
    this.mock.requests.length = 0;
    this.scripts.splice(0, Infinity, ...scripts);
  }

  stop(): Promise<void> {
    return this.mock.stop();
  }
}

export function json(body: unknown, status = 200, headers: Record<string, string> = {}): Script {
  return (response) =>
    response
      .writeHead(status, { 'content-type': 'application/json', ...headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
}

interface StreamOptions {
  /** Byte offsets at which one write ends and the next begins. */
  cuts?: number[];
  then?: 'end' | 'break' | 'stay';
  contentType?: string;
}

export function stream(body: string | Buffer, options: StreamOptions = {}): Script {
  const { cuts = [], then = 'end', contentType = 'text/event-stream' } = options;
  const bytes = Buffer.from(body);
  return async (response) => {
    response.writeHead(200, { 'content-type': contentType }).flushHeaders();
    let from = 0;
    for (const to of [...cuts.toSorted((a, b) => a - b), bytes.length]) {
      await new Promise((resolve) => response.write(bytes.subarray(from, to), resolve));
      // Without a pause, the reader would get the writes joined again.
      if (to < bytes.length) await sleep(1);
      from = to;
    }
    if (then === 'end') response.end();
    if (then === 'break') response.socket?.end();
  };
}

/** An event with a `type` is named after it. A string is written as it is. */
export function sse(...events: (object | string)[]): string {
  const framed = events.map((event) => {
    if (typeof event === 'string') return event;
    const name = 'type' in event ? `event: ${String(event.type)}\n` : '';
    return `${name}data: ${JSON.stringify(event)}\n\n`;
  });
  return framed.join('');
}
