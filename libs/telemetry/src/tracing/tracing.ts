import type { Tracer } from '@opentelemetry/api';
import { BusSpans } from './bus-spans';
import { HttpSpans } from './http-spans';
import { ModelSpans } from './model-spans';
import { Spans } from './spans';

/** Every kind of span that Passgate makes. Code elsewhere cannot add an attribute to one. */
export class Tracing {
  readonly http: HttpSpans;
  readonly bus: BusSpans;
  readonly models: ModelSpans;

  private readonly spans: Spans;

  constructor(tracer: Tracer, propagates: boolean) {
    this.spans = new Spans(tracer);
    this.http = new HttpSpans(this.spans, propagates);
    this.bus = new BusSpans(this.spans);
    this.models = new ModelSpans(this.spans);
  }

  /** What ties a log line to the span under which it is written. */
  get logFields(): { trace_id: string; span_id: string } | undefined {
    const context = this.spans.current?.spanContext();
    return context && { trace_id: context.traceId, span_id: context.spanId };
  }
}
