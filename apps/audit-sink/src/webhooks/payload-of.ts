import type { AuditEntry } from '@passgate/contracts';

export interface ProjectName {
  id: number;
  name: string;
  uuid: string;
}

export function payloadOf(
  entry: Omit<AuditEntry, 'token_id'>,
  { id, name, uuid }: ProjectName,
): string {
  return JSON.stringify({
    id: entry.uuid,
    event: entry.event,
    severity: entry.severity,
    actor: entry.actor,
    project: { id, name, uuid },
    target: entry.target,
    metadata: entry.metadata,
    ip_address: entry.ip_address,
    occurred_at: entry.created_at,
  });
}
