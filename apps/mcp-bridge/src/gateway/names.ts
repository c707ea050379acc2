import { hash } from 'node:crypto';
import { MCP_PREFIX_SEPARATOR as SEPARATOR } from '@passgate/contracts';

const MAX_NAME_LENGTH = 64;
const DIGEST_LENGTH = 10;

/** The prefix of the server that a name belongs to, among a project's `prefixes`. */
export function prefixIn(name: string, prefixes: ReadonlySet<string>): string {
  const prefix = name.slice(0, Math.max(0, name.indexOf(SEPARATOR)));
  return prefixes.has(prefix) ? prefix : '';
}

/**
 * What callers call a server's tool or prompt. The server with the empty prefix keeps its own
 * names, except one that could pass for another server's: that gets the separator before it.
 */
export function publicName(prefix: string, own: string, prefixes: ReadonlySet<string>): string {
  if (prefix !== '') return shortened(prefix + SEPARATOR + own);
  const bare = shortened(own);
  const isAmbiguous = bare.startsWith(SEPARATOR) || prefixIn(bare, prefixes) !== '';
  return isAmbiguous ? shortened(SEPARATOR + own) : bare;
}

function shortened(name: string): string {
  if (name.length <= MAX_NAME_LENGTH) return name;
  const start = name.slice(0, MAX_NAME_LENGTH - DIGEST_LENGTH - 1).toWellFormed();
  return `${start}-${hash('sha256', name).slice(0, DIGEST_LENGTH)}`;
}
