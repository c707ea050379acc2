const LOOPBACK_HOSTS = ['localhost', '127.0.0.1', '[::1]'];

export interface TrustedOrigins {
  /** The gateway's own URL. */
  publicUrl: string;
  /** What the project lists as its `cors_origins`. */
  corsOrigins?: readonly string[];
}

/**
 * Keeps a foreign page from reaching the gateway through its visitor's browser. The `Host` header
 * proves nothing here: under DNS rebinding it is the foreign page's own.
 */
export function isTrusted(
  origin: string,
  { publicUrl, corsOrigins = [] }: TrustedOrigins,
): boolean {
  if (corsOrigins.includes(origin) || corsOrigins.includes('*')) return true;
  if (!URL.canParse(origin)) return false;
  const [page, own] = [new URL(origin), new URL(publicUrl)];
  const bothLocal = [page, own].every(({ hostname }) => LOOPBACK_HOSTS.includes(hostname));
  return bothLocal || page.origin === own.origin;
}
