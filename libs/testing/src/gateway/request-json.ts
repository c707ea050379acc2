export interface RequestOptions {
  /** Sent as `Authorization: Bearer`: an API token or a JWT. */
  token?: string;
  /** Sent as JSON, unless it is a string or bytes already. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

export interface JsonAnswer<Body = unknown> {
  status: number;
  headers: Headers;
  /** Undefined if the answer is not JSON. */
  body: Body;
  text: string;
}

/** One request, read to its end. It follows no redirect, and no status makes it throw. */
export async function requestJson<Body = unknown>(
  method: string,
  url: string,
  { token, body, headers, signal }: RequestOptions = {},
): Promise<JsonAnswer<Body>> {
  const isRaw = typeof body === 'string' || ArrayBuffer.isView(body);
  const answer = await fetch(url, {
    method,
    signal,
    redirect: 'manual',
    body: isRaw ? (body as string | Uint8Array) : JSON.stringify(body),
    headers: {
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...Object.fromEntries(new Headers(headers)),
    },
  });
  const text = await answer.text();
  const isJson = text !== '' && /\bjson\b/.test(answer.headers.get('content-type') ?? '');
  const parsed: unknown = isJson ? JSON.parse(text) : undefined;
  return { status: answer.status, headers: answer.headers, body: parsed as Body, text };
}
