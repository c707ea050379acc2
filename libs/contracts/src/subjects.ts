export const SERVICES = [
  'edge-auth',
  'ai-gateway',
  'api-proxy',
  'mcp-bridge',
  'control-plane',
  'token-admin',
  'audit-sink',
] as const;
export type ServiceName = (typeof SERVICES)[number];

/** A JSON request and its JSON reply, of any size. */
export interface Call<Request, Reply> {
  readonly kind: 'call';
  readonly service: ServiceName;
  readonly subject: string;
  /** Never set. It carries the types from the contract to its callers and its handler. */
  readonly types?: (request: Request) => Reply;
}

/** A small head and a body of raw bytes, each way. */
export interface Exchange<Head, AnswerHead> {
  readonly kind: 'exchange';
  readonly service: ServiceName;
  readonly subject: string;
  /** Never set. It carries the types from the contract to its callers and its handler. */
  readonly types?: (head: Head) => AnswerHead;
}

/** What the handler of a call is given. */
export type RequestOf<Contract> = Contract extends Call<infer Request, unknown> ? Request : never;

/** What it answers with. */
export type ReplyOf<Contract> = Contract extends Call<never, infer Reply> ? Reply : never;

export function subjectOf(service: ServiceName, name: string): string {
  return `passgate.call.${service}.${name}`;
}

export function call<Request, Reply>(service: ServiceName, name: string): Call<Request, Reply> {
  return { kind: 'call', service, subject: subjectOf(service, name) };
}

export function exchange<Head, AnswerHead>(
  service: ServiceName,
  name: string,
): Exchange<Head, AnswerHead> {
  return { kind: 'exchange', service, subject: subjectOf(service, name) };
}
