import ipaddr from 'ipaddr.js';

export type Address = ipaddr.IPv4 | ipaddr.IPv6;

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');

/** Prefixes whose packets a gateway delivers to an IPv4 address, and the byte where that starts. */
const IPV4_CARRIERS = [
  { prefix: ipaddr.IPv6.parseCIDR('64:ff9b::/96'), offset: 12 }, // NAT64
  { prefix: ipaddr.IPv6.parseCIDR('2002::/16'), offset: 2 }, // 6to4
];

/** Reads an IP address in any spelling, brackets included. An IPv4-mapped one reads as IPv4. */
export function parseAddress(text: string): Address | undefined {
  const bare = text.replace(/^\[(.*)\]$/, '$1');
  return ipaddr.isValid(bare) ? ipaddr.process(bare) : undefined;
}

/** True only for an address that is routed on the public internet. */
export function isPublicAddress(text: string): boolean {
  const address = parseAddress(text);
  if (!address) return false;
  if (address instanceof ipaddr.IPv4) return address.range() === 'unicast';

  const carrier = IPV4_CARRIERS.find(({ prefix }) => address.match(prefix));
  if (carrier) {
    const carried = address.toByteArray().slice(carrier.offset, carrier.offset + 4);
    return isPublicAddress(carried.join('.'));
  }
  return address.match(GLOBAL_UNICAST) && address.range() === 'unicast';
}
