import type { Caller } from '../caller';
import { call } from '../subjects';
import type { Severity } from './audit-entry';
import type { TokenTotals } from './statistics';
import type { TokenLogEntry } from './token-log';

export interface GatewayStats {
  window_hours: number;
  requests: number;
  errors: number;
  error_rate_pct: number;
  avg_latency_ms: number;
  total_tokens: number;
}

export interface RecentAuditEntry {
  uuid: string;
  event: string;
  severity: Severity;
  actor: string;
  project_id: number | null;
  target: string;
  created_at: string;
}

/** `project` and `token` are uuids. One that the caller cannot see is `not_found`. */
export const Records = {
  stats: call<{ caller: Caller; project?: string; hours: number }, GatewayStats>(
    'audit-sink',
    'stats',
  ),
  recentAudit: call<{ caller: Caller; project?: string; limit: number }, RecentAuditEntry[]>(
    'audit-sink',
    'audit.recent',
  ),
  /**
   * A token's uses merged with its `token.created`, `.revoked`, `.expired`, `.renewed` and
   * `.rotated` entries, newest first.
   */
  tokenLog: call<{ caller: Caller; token: string; limit: number }, TokenLogEntry[]>(
    'audit-sink',
    'token.log',
  ),
  tokenTotals: call<{ caller: Caller; token: string }, { month: TokenTotals; today: TokenTotals }>(
    'audit-sink',
    'token.totals',
  ),
};
