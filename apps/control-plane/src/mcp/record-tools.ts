import { Records } from '@passgate/contracts';
import { OptionalField, uuid, whole } from '@passgate/validation';
import { READS, tool } from './tool';

const DEFAULT_HOURS = 24;
const DEFAULT_ENTRIES = 20;

class MaybeAboutProject {
  @OptionalField(uuid(), 'Only this project. By default, the whole organization.')
  project_uuid?: string;
}

class StatsWindow extends MaybeAboutProject {
  @OptionalField(whole({ min: 1, max: 168 }), `How far back to count; ${DEFAULT_HOURS} by default.`)
  hours?: number;
}

class AuditWindow extends MaybeAboutProject {
  @OptionalField(whole({ min: 1, max: 100 }), `How many entries; ${DEFAULT_ENTRIES} by default.`)
  limit?: number;
}

export const gatewayStats = tool({
  name: 'pg_gateway_stats',
  description: 'Counts the requests, errors, latency and tokens of AI, proxy and MCP traffic.',
  hints: READS,
  input: StatsWindow,
  run: ({ project_uuid: project, hours = DEFAULT_HOURS }, { caller, bus }) =>
    bus.call(Records.stats, { caller, project, hours }),
});

export const recentAudit = tool({
  name: 'pg_recent_audit',
  description: 'Lists the latest entries of the audit log, newest first.',
  hints: READS,
  input: AuditWindow,
  run: async ({ project_uuid: project, limit = DEFAULT_ENTRIES }, { caller, bus }) => ({
    items: await bus.call(Records.recentAudit, { caller, project, limit }),
  }),
});
