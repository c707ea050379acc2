import { domainToASCII } from 'node:url';
import ipaddr from 'ipaddr.js';
import { type Address, parseAddress } from './public-address';

const HOST_NAME = /^[a-z0-9_-]+(\.[a-z0-9_-]+)*$/;

const canonicalName = (name: string): string => domainToASCII(name).replace(/\.$/, '');

/** The host names, addresses and CIDR ranges that may be called although they are not public. */
export class AllowedHosts {
  private readonly names = new Set<string>();
  private readonly ranges: [Address, number][] = [];

  /** Throws on an entry that is none of the three, so that a typo cannot pass for a rule. */
  constructor(entries: readonly string[]) {
    for (const entry of entries.map((text) => text.trim()).filter(Boolean)) this.add(entry);
  }

  hasName(hostname: string): boolean {
    return this.names.has(canonicalName(hostname));
  }

  hasAddress(text: string): boolean {
    const address = parseAddress(text);
    return this.ranges.some(
      ([base, bits]) => address?.kind() === base.kind() && address.match(base, bits),
    );
  }

  private add(entry: string): void {
    const address = parseAddress(entry);
    if (address) {
      this.ranges.push([address, address.toByteArray().length * 8]);
    } else if (ipaddr.isValidCIDR(entry)) {
      this.ranges.push(ipaddr.parseCIDR(entry));
    } else if (!/[/:?#\\]/.test(entry) && HOST_NAME.test(canonicalName(entry))) {
      this.names.add(canonicalName(entry));
    } else {
      throw new Error(`"${entry}" is not a host name, an IP address or a CIDR range.`);
    }
  }
}
