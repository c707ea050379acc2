import { createHmac } from 'node:crypto';
import type { AuditEntry } from '@passgate/contracts';
import stableJson from 'fast-json-stable-stringify';

/** A place in the chain. Its hash vouches for that entry and for every one before it. */
export interface Link {
  id: number;
  hash: string;
}

/** What the first entry follows. */
export const GENESIS: Link = { id: 0, hash: '' };

/** The log is not what was written. The message says where. */
export class BrokenChain extends Error {}

/** An entry as `audit_logs` holds it. */
export interface ChainedEntry extends Omit<AuditEntry, 'token_id' | 'metadata'>, Link {
  token_id: number | null;
  metadata: Record<string, unknown>;
}

/** Every stored chain depends on this exact input, so it can never change. */
export function hashOf(key: Buffer, previous: Link, entry: Omit<ChainedEntry, 'hash'>): string {
  const fields = [
    previous.hash,
    entry.id,
    entry.uuid,
    entry.event,
    entry.severity,
    entry.actor,
    entry.via,
    entry.organization_id,
    entry.project_id,
    entry.token_id,
    entry.target,
    entry.metadata,
    entry.ip_address,
    entry.user_agent,
    entry.created_at,
  ];
  return createHmac('sha256', key).update(stableJson(fields)).digest('hex');
}

export function formatLink({ id, hash }: Link): string {
  return `${id}:${hash}`;
}

/** Undefined for any text that `formatLink` would not give. */
export function parseLink(text: string): Link | undefined {
  const link = text.trim().toLowerCase();
  if (link === formatLink(GENESIS)) return GENESIS;
  const [, id, hash] = /^([1-9]\d{0,14}):([0-9a-f]{64})$/.exec(link) ?? [];
  return hash === undefined ? undefined : { id: Number(id), hash };
}
