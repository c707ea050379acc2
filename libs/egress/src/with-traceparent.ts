/** By name, or names and values alternating. */
export type RequestHeaders = Record<string, string> | string[] | undefined;

/** A `traceparent` that is there already stays: a proxy changes no header that it passes. */
export function withTraceparent(
  headers: RequestHeaders,
  traceparent: string | undefined,
): RequestHeaders {
  if (traceparent === undefined) return headers;
  const list = Array.isArray(headers) ? headers : Object.entries(headers ?? {}).flat();
  const hasOne = list.some((name, at) => at % 2 === 0 && name.toLowerCase() === 'traceparent');
  return hasOne ? headers : [...list, 'traceparent', traceparent];
}
