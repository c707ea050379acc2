import { randomUUID } from 'node:crypto';
import type { Actor, AuditEntry, AuditEvent } from '@passgate/contracts';
import { toStorableJson } from '@passgate/validation';

/** Completes an event with who and when. What an agent did through MCP is named apart. */
export function auditEntryOf(actor: Actor, event: AuditEvent): AuditEntry {
  const viaControlPlane = actor.via === 'mcp_control_plane';
  return toStorableJson({
    ...event,
    ...actor,
    event: viaControlPlane ? `control_plane.${event.event}` : event.event,
    // The round trip gives dates and decimals the form in which they are stored.
    metadata: JSON.parse(JSON.stringify(event.metadata ?? {})) as Record<string, unknown>,
    uuid: randomUUID(),
    created_at: new Date().toISOString(),
  });
}
