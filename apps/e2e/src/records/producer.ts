import { randomUUID } from 'node:crypto';
import { GATEWAY_ACTOR, type AuditEvent, type UsageRecord } from '@passgate/contracts';
import { Environment, readConnections, Runtime, Settings } from '@passgate/runtime';
import type { TestGateway } from '@passgate/testing';
import { RECORD_STREAM, USAGE_SUBJECT } from '@passgate/usage';

/** Puts things on record as a service would, with values that a test chooses. */
export class Producer extends Runtime {
  static async join(gateway: Pick<TestGateway, 'env'>): Promise<Producer> {
    const env = new Environment({ ...gateway.env, PASSGATE_LOG_LEVEL: 'silent' });
    const producer = new Producer('test', new Settings(env), readConnections(env));
    await producer.bus.connected;
    return producer;
  }

  /** One message, with no id by which the stream could tell a repeat. */
  publishUsage(records: unknown): Promise<void> {
    const payload = typeof records === 'string' ? records : JSON.stringify(records);
    return this.bus.streams.publish(RECORD_STREAM, USAGE_SUBJECT, payload);
  }

  change(event: Partial<AuditEvent>): Promise<void> {
    return this.changes.stage(GATEWAY_ACTOR, (_, record) => {
      record({ ...auditEvent(event), invalidates: [] });
      return Promise.resolve();
    });
  }
}

export function auditEvent(event: Partial<AuditEvent>): AuditEvent {
  const base = { organization_id: 1, project_id: null, target: 'Thing' };
  return { event: 'thing.changed', severity: 'info', ...base, ...event };
}

export function usageRecord(record: Partial<UsageRecord>): UsageRecord {
  return {
    request_id: randomUUID(),
    started_at: Date.now(),
    latency_ms: 100,
    kind: 'ai',
    organization_id: 1,
    project_id: null,
    token_id: null,
    method: 'POST',
    path: '/v1/chat/completions',
    ip_address: '192.0.2.1',
    user_agent: 'tests',
    status: 200,
    ...record,
  };
}
