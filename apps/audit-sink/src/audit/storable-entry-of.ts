import type { ChainedEntry } from '@passgate/audit-chain';
import { SEVERITIES, type AuditEntry, type Via } from '@passgate/contracts';
import { isRecord, isUuid, toStorableJson } from '@passgate/validation';
import { countOrNull, isTime, textOrNull } from '../storage/storable-values';

export type StorableEntry = Omit<ChainedEntry, 'id' | 'hash'>;

/**
 * Gives each value the form in which PostgreSQL returns it, since the hash must hold for what is
 * read back. Undefined for an entry that does not say what happened when.
 */
export function storableEntryOf(
  entry: Partial<Record<keyof AuditEntry, unknown>>,
): StorableEntry | undefined {
  const event = textOrNull(entry.event);
  const time = Date.parse(textOrNull(entry.created_at) ?? '');
  if (!isUuid(entry.uuid) || !event || !isTime(time)) return undefined;

  const via = textOrNull(entry.via) as Via | null;
  const metadata = isRecord(entry.metadata) ? toStorableJson(entry.metadata) : {};
  return {
    uuid: entry.uuid.toLowerCase(),
    event,
    severity: SEVERITIES.find((severity) => severity === entry.severity) ?? 'info',
    actor: textOrNull(entry.actor) ?? '',
    via,
    organization_id: countOrNull(entry.organization_id),
    project_id: countOrNull(entry.project_id),
    token_id: countOrNull(entry.token_id),
    target: textOrNull(entry.target) ?? '',
    // A webhook's body has no other place for it.
    metadata: via === null ? metadata : { ...metadata, via },
    ip_address: textOrNull(entry.ip_address),
    user_agent: textOrNull(entry.user_agent),
    created_at: new Date(time).toISOString(),
  };
}
