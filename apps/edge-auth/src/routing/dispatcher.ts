import { Injectable } from '@nestjs/common';
import { BusFailure } from '@passgate/bus';
import { unavailable, type GatewayError } from '@passgate/contracts';
import { Runtime } from '@passgate/runtime';
import { Cors } from '../access/cors';
import { Gate } from '../access/gate';
import { AcceptQueue } from '../server/accept-queue';
import { cutOff } from '../server/cut-off';
import { readInput } from './read-input';
import { refusalOf } from './refusal';
import { isTraced, report } from './report';
import type { BoundRoute } from './route';
import type { Visit } from './visit';

/** The way of every request through the edge. */
@Injectable()
export class Dispatcher {
  /** How many requests have not ended yet. */
  open = 0;
  lastArrivalAt = 0;
  readonly acceptQueue = new AcceptQueue();

  constructor(
    private readonly runtime: Runtime,
    private readonly gate: Gate,
    private readonly cors: Cors,
  ) {
    runtime.telemetry.metrics.watchService('edge-auth', () => this.open);
  }

  dispatch(visit: Visit, route: BoundRoute): Promise<unknown> {
    const { tracing } = this.runtime.telemetry;
    if (!tracing || !isTraced(route.spec)) return this.serve(visit, route);
    return tracing.http.serve(visit, route.spec.path, () => this.serve(visit, route));
  }

  /** Gives the request's failure, if any. */
  private async serve(visit: Visit, route: BoundRoute): Promise<GatewayError | undefined> {
    const { spec } = route;
    const startedAt = performance.now();
    let failure: GatewayError | undefined;
    this.open++;
    try {
      this.enter(visit, spec.access.by !== 'anyone');
      if (visit.request.headers.origin && (await this.cors.answersPreflight(visit)))
        return undefined;
      await this.gate.admit(visit, spec.access);
      await readInput(visit, spec);
      const result = await route.handle(visit);
      if (spec.reply.wrap) visit.sendJson(spec.status ?? 200, spec.reply.wrap(result as never));
    } catch (error) {
      failure = this.runtime.explain(error, visit.id);
      this.refuse(visit, failure);
    } finally {
      this.open--;
      report(this.runtime, visit, spec, failure, performance.now() - startedAt);
    }
    if (!visit.handedOver || failure instanceof BusFailure) this.record(visit, failure);
    return failure;
  }

  /** Probes are never shed: a full replica is busy, not dead. */
  private enter(visit: Visit, mayShed: boolean): void {
    const { readiness, settings, telemetry } = this.runtime;
    if (readiness.phase === 'stopping') visit.response.shouldKeepAlive = false;
    if (!mayShed) return;

    if (this.open > settings.maxConcurrency || this.acceptQueue.refuses()) {
      telemetry.metrics.shed.add(['edge-auth']);
      throw unavailable('The gateway is at capacity.');
    }
    this.lastArrivalAt = visit.startedAt;
  }

  private refuse(visit: Visit, error: GatewayError): void {
    if (visit.response.headersSent) return cutOff(visit.response);
    const { status, body, headers } = refusalOf(error, visit.api);
    visit.sendJson(status, body, headers);
  }

  /** A user's management calls are no traffic; what they change is in the audit log. */
  private record(visit: Visit, failure: GatewayError | undefined): void {
    const { identity, api, response } = visit;
    if (!identity || (identity.kind === 'user' && api.kind === 'management')) return;

    const bearer = identity.kind === 'token' ? identity : undefined;
    this.runtime.recorder.request(
      { ...visit.facts, project: bearer?.project ?? null, token: bearer?.grant ?? null },
      api.kind,
      { status: response.statusCode, error: failure?.message },
    );
  }
}
