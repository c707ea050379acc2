import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Caller, RequestFacts, UserCaller } from '@passgate/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Identity, TokenIdentity } from '../access/identity';
import { clientAddress } from '../server/client-address';
import { endAfterUpload } from '../server/request-body';
import type { Api } from './apis';

const MAX_USER_AGENT_LENGTH = 300;
const ORIGIN_OF_TARGET = /^https?:\/\/[^/?]*/i;

/** One request at the edge, from its arrival to its answer. */
export class Visit<Body = unknown, Query = unknown> {
  readonly id = randomUUID();
  readonly startedAt = Date.now();
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly method: string;
  /** The path and query, exactly as the caller sent them. */
  readonly url: string;
  readonly params: Record<string, string>;
  readonly ip: string;
  readonly userAgent: string | null;
  /** Names in lower case and values, alternating, that any answer to this request carries. */
  readonly answerHeaders: string[] = ['x-request-id', this.id];

  /** The validated input, where the route declares a class for it. */
  body!: Body;
  query!: Query;
  /** Who the caller has proved to be. */
  identity: Identity | undefined;
  /** True while a service has the request, and so writes its usage record. */
  handedOver = false;

  constructor(
    request: FastifyRequest,
    reply: FastifyReply,
    readonly api: Api,
  ) {
    const target = request.originalUrl;
    this.request = request.raw;
    this.response = reply.hijack().raw;
    this.method = request.method;
    this.url = target.startsWith('/') ? target : target.replace(ORIGIN_OF_TARGET, '');
    this.params = (request.params ?? {}) as Record<string, string>;
    this.ip = clientAddress(request);
    this.userAgent = request.headers['user-agent']?.slice(0, MAX_USER_AGENT_LENGTH) ?? null;
  }

  get path(): string {
    return this.url.split('?', 1)[0] ?? '';
  }

  /** The token and its project, on a route that takes nothing else. */
  get bearer(): TokenIdentity {
    if (this.identity?.kind !== 'token') throw new Error('This route does not require a token.');
    return this.identity;
  }

  /** Who asks, as management calls name it. */
  get caller(): Caller {
    const { identity, ip, userAgent } = this;
    const { via } = this.api;
    if (!identity || !via) throw new Error('This route has no caller.');

    const origin = {
      via,
      organizationId: identity.organization.id,
      ip,
      userAgent,
      requestId: this.id,
    };
    if (identity.kind === 'user') {
      const { id, uuid, email, role } = identity.user;
      return { ...origin, kind: 'user', user: { id, uuid, email, role } };
    }
    const { id, uuid, name } = identity.grant;
    const token = { id, uuid, name, projectId: identity.project.id, scopes: identity.scopes };
    return { ...origin, kind: 'token', token };
  }

  /** The caller, on a route that takes only users. */
  get userCaller(): UserCaller {
    const { caller } = this;
    if (caller.kind !== 'user') throw new Error('This route does not require a user.');
    return caller;
  }

  get facts(): RequestFacts {
    if (!this.identity) throw new Error('This route does not require a caller.');
    return {
      requestId: this.id,
      startedAt: this.startedAt,
      method: this.method,
      url: this.url,
      ip: this.ip,
      userAgent: this.userAgent,
      organization: this.identity.organization,
    };
  }

  param(name: string): string {
    const value = this.params[name];
    if (value === undefined) throw new Error(`The route has no parameter "${name}".`);
    return value;
  }

  /** `headers` are names and values, alternating. */
  send(status: number, headers: string[], body: Uint8Array | string = ''): void {
    const length = status === 204 ? [] : ['content-length', String(Buffer.byteLength(body))];
    this.response.writeHead(status, [...this.answerHeaders, ...headers, ...length]);
    endAfterUpload(this.request, this.response, body);
  }

  sendJson(status: number, value: unknown, headers: string[] = []): void {
    this.send(status, [...JSON_HEADERS, ...headers], JSON.stringify(value));
  }
}

const JSON_HEADERS = Object.entries({
  'content-type': 'application/json; charset=utf-8',
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
}).flat();
