import type { Sql } from '@passgate/audit-chain';
import { auditEntryOf } from '@passgate/changes';
import { GATEWAY_ACTOR } from '@passgate/contracts';

/** Leaves an audit entry in the outbox, where the gateway finds it when it next runs. */
export async function recordCommand(
  sql: Sql,
  event: string,
  target: string,
  metadata: Record<string, unknown>,
): Promise<void> {
  const entry = auditEntryOf(GATEWAY_ACTOR, {
    event,
    severity: 'warn',
    organization_id: null,
    project_id: null,
    target,
    metadata,
  });
  await sql.query(
    `INSERT INTO outbox (id, entry, invalidates, relay_at) VALUES ($1, $2, '{}', now())`,
    [entry.uuid, entry],
  );
}
