import { eventually, startHttpMock, type HttpMock } from '@passgate/testing';

type Attributes = Record<string, unknown>;
type WireAttributes = { key: string; value: Attributes }[];

export interface Span {
  traceId: string;
  spanId: string;
  parentSpanId?: string;
  name: string;
  status: { code?: number };
  attributes: Attributes;
  resource: Attributes;
}

interface WireSpans {
  resourceSpans: {
    resource: { attributes: WireAttributes };
    scopeSpans: { spans: (Omit<Span, 'attributes'> & { attributes: WireAttributes })[] }[];
  }[];
}

/** An OTLP receiver on loopback. It reads JSON, and keeps protobuf as bytes. */
export class Collector {
  private constructor(readonly server: HttpMock) {}

  static async start(): Promise<Collector> {
    return new Collector(await startHttpMock((_, response) => response.end()));
  }

  /** All that it was sent, in either encoding. */
  get text(): string {
    return this.server.requests.map(({ body }) => body.toString()).join('\n');
  }

  json<Batch>(path: string): Batch[] {
    return this.server.requests
      .filter(({ url, headers }) => url === path && headers['content-type'] === 'application/json')
      .map(({ body }) => JSON.parse(body.toString()) as Batch);
  }

  get spans(): Span[] {
    return this.json<WireSpans>('/v1/traces')
      .flatMap(({ resourceSpans }) => resourceSpans)
      .flatMap(({ resource, scopeSpans }) =>
        scopeSpans
          .flatMap(({ spans }) => spans)
          .map((span) => ({
            ...span,
            attributes: plain(span.attributes),
            resource: plain(resource.attributes),
          })),
      );
  }

  /** Waits for `count` spans that descend from `parentId`, and gives each before its children. */
  descendants(parentId: string, count: number): Promise<Span[]> {
    return eventually(() => {
      const { spans } = this;
      const under = (id: string): Span[] =>
        spans
          .filter(({ parentSpanId }) => parentSpanId === id)
          .flatMap((span) => [span, ...under(span.spanId)]);
      const found = under(parentId);
      if (found.length === count) return found;
      throw new Error(`Expected ${count} spans: ${found.map(({ name }) => name).join(', ')}`);
    });
  }
}

function plain(attributes: WireAttributes): Attributes {
  return Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));
}
