import { AsyncLocalStorage } from 'node:async_hooks';
import {
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanStatusCode,
  trace,
  type Attributes,
  type Context,
  type Span,
  type SpanKind,
  type Tracer,
} from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';

/** W3C trace context, under the names of its headers. */
export interface Carrier {
  traceparent?: string;
  tracestate?: string;
}

const W3C = new W3CTraceContextPropagator();

/** Starts spans, and knows under which one the running code is. */
export class Spans {
  private readonly storage = new AsyncLocalStorage<Span>();

  constructor(private readonly tracer: Tracer) {}

  get current(): Span | undefined {
    return this.storage.getStore();
  }

  startChild(name: string, kind: SpanKind, attributes: Attributes): Span {
    return this.tracer.startSpan(name, { kind, attributes }, contextOf(this.current));
  }

  /** Continues the trace that `carrier` names. If it names none, or is malformed, one begins. */
  startRemoteChild(name: string, kind: SpanKind, attributes: Attributes, carrier?: object): Span {
    const parent = W3C.extract(ROOT_CONTEXT, carrier, defaultTextMapGetter);
    return this.tracer.startSpan(name, { kind, attributes }, parent);
  }

  within<Result>(span: Span, work: () => Result): Result {
    return this.storage.run(span, work);
  }
}

export function carrierOf(span: Span): Carrier {
  const carrier = {};
  W3C.inject(contextOf(span), carrier, defaultTextMapSetter);
  return carrier;
}

/** A span gets an error's type and never its message, which may quote a prompt or a secret. */
export function endSpan(span: Span, errorType?: string): void {
  if (errorType !== undefined) {
    span.setAttribute('error.type', errorType).setStatus({ code: SpanStatusCode.ERROR });
  }
  span.end();
}

function contextOf(span: Span | undefined): Context {
  return span ? trace.setSpan(ROOT_CONTEXT, span) : ROOT_CONTEXT;
}
