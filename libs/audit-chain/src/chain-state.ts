import { Keys } from '@passgate/secrets';
import { BrokenChain, GENESIS, type Link } from './link';
import type { Sql } from './sql';

/** What has legitimately been done to the chain. Only a holder of the master key can write one. */
export interface Anchor {
  /** The last entry that retention removed. */
  base: Link;
  /** The chain keys of earlier master keys, oldest first, each with the last entry that it signed. */
  retiredKeys: { key: string; last: Link }[];
  /** The latest restore, in milliseconds since the epoch. */
  restore?: { backedUpAt: number; restoredAt: number };
}

export interface ChainState {
  head: Link;
  anchor: Anchor;
}

const UNREADABLE = 'The row in audit_chain is missing, was altered, or is of another master key.';

/** With `lock`, nobody else extends or prunes the chain until the transaction ends. */
export async function readChain(sql: Sql, keys: Keys, { lock = false } = {}): Promise<ChainState> {
  const { rows } = await sql.query<Link & { anchor: string | null }>(
    `SELECT head_id::float8 AS id, head_hash AS hash, anchor FROM audit_chain
     ${lock ? 'FOR UPDATE' : ''}`,
  );
  if (!rows[0]) throw new BrokenChain(UNREADABLE);
  const { anchor, ...head } = rows[0];
  return { head, anchor: openAnchor(keys, anchor) };
}

/** For work that must go on although the chain is broken. */
export function readChainIfReadable(sql: Sql, keys: Keys): Promise<ChainState | undefined> {
  return readChain(sql, keys).catch((error: unknown) => {
    if (error instanceof BrokenChain) return undefined;
    throw error;
  });
}

export async function writeAnchor(sql: Sql, keys: Keys, anchor: Anchor): Promise<void> {
  const sealed = anchorKeys(keys).seal(JSON.stringify(anchor));
  await sql.query('UPDATE audit_chain SET anchor = $1', [sealed]);
}

/**
 * Hands the chain over to a new master key. The old chain key is kept, to verify what it signed,
 * and the hash of its last entry is pinned, so that it can no longer rewrite any of that.
 */
export async function rekeyChain(sql: Sql, from: Keys, to: Keys): Promise<void> {
  const { head, anchor } = await readChain(sql, from, { lock: true });
  const retired = { key: from.derive('audit-chain').toString('base64'), last: head };
  await writeAnchor(sql, to, { ...anchor, retiredKeys: [...anchor.retiredKeys, retired] });
}

function openAnchor(keys: Keys, sealed: string | null): Anchor {
  if (sealed === null) return { base: GENESIS, retiredKeys: [] };
  try {
    return JSON.parse(anchorKeys(keys).open(sealed)) as Anchor;
  } catch {
    throw new BrokenChain(UNREADABLE);
  }
}

/** Not the key of stored secrets: an admin can have any text sealed under that one. */
function anchorKeys(keys: Keys): Keys {
  return new Keys(keys.derive('audit-chain'));
}
