import { isIP } from 'node:net';
import type { FastifyRequest } from 'fastify';

/** In no allow-list that restricts anything. The proxy's own address might be. */
const UNKNOWN = '0.0.0.0';

/** The caller's address, as the trusted proxies tell it, with no port and no IPv6 disguise. */
export function clientAddress(request: Pick<FastifyRequest, 'ip'>): string {
  const told = (request.ip as string | undefined) ?? '';
  const address = isIP(told) ? told : told.replace(/:\d+$/, '').replace(/^\[(.*)\]$/, '$1');
  if (!isIP(address)) return UNKNOWN;
  return address.startsWith('::ffff:') && address.includes('.') ? address.slice(7) : address;
}
