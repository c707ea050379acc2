import { parseUsd, type TrafficHead } from '@passgate/contracts';
import type { Budget } from './budgets';
import type { Subject } from './counter';
import type { RateLimit } from './rate-limits';

type Setting = Parameters<typeof parseUsd>[0] | null;

type Asker = Pick<TrafficHead, 'organization' | 'project' | 'token'>;

export interface RateSettings {
  rate_limit_per_minute: number | null;
  rate_limit_per_hour: number | null;
}

/** Something in the project of a request. */
export function subjectIn(
  { project, organization }: Asker,
  kind: Subject['kind'],
  id: Subject['id'],
  name: string,
): Subject {
  return { kind, id, name, projectId: project.id, organizationId: organization.id };
}

export function rateLimitsOf(subject: Subject, settings: RateSettings): RateLimit[] {
  const { rate_limit_per_minute: minute, rate_limit_per_hour: hour } = settings;
  return [
    ...(minute === null ? [] : [{ subject, period: 'minute', requests: minute } as const]),
    ...(hour === null ? [] : [{ subject, period: 'hour', requests: hour } as const]),
  ];
}

/** An empty list where the setting is null. */
export function budgetOf(
  subject: Subject,
  period: Budget['period'],
  measure: Budget['measure'],
  cap: Setting,
): Budget[] {
  return cap === null ? [] : [{ subject, period, measure, cap: parseUsd(cap) }];
}

export function tokenRateLimits(head: Asker): RateLimit[] {
  return rateLimitsOf(tokenSubject(head), head.token);
}

export function tokenBudgets(head: Asker): Budget[] {
  const subject = tokenSubject(head);
  return [
    ...budgetOf(subject, 'month', 'usd', head.token.monthly_budget_usd_cap),
    ...budgetOf(subject, 'day', 'usd', head.token.daily_budget_usd_cap),
    ...budgetOf(subject, 'day', 'tokens', head.token.daily_token_cap),
  ];
}

function tokenSubject(head: Asker): Subject {
  return subjectIn(head, 'token', head.token.id, head.token.name);
}
