const NO_HEADERS = new Headers();

/**
 * A successful `Response`, as far as the SDK reads one. A real one wraps its text in a web stream,
 * which takes about a tenth of a translated request's time.
 */
export function wholeResponse(text: string): Response {
  const chunks = [Buffer.from(text)].values();
  const reader = {
    read: () => Promise.resolve(chunks.next()),
    cancel: () => Promise.resolve(),
    releaseLock: () => undefined,
  };
  const response = {
    ok: true,
    status: 200,
    headers: NO_HEADERS,
    body: { getReader: () => reader },
    text: () => Promise.resolve(text),
  };
  return response as unknown as Response;
}
