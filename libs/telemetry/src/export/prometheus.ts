import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import type { MetricData } from '@opentelemetry/sdk-metrics';
import type { Metrics } from '../metrics/metrics';
import { collect } from './collect';
import { resourceOf, SCOPE } from './resource';

const UNIT_SUFFIXES: Record<string, string> = { s: '_seconds', By: '_bytes' };
const WITHOUT_SCOPE_LABELS = true;

export function prometheusText(metrics: Metrics, processName: string): string {
  const { resource, scopeMetrics } = collect(metrics, resourceOf(processName));
  const named = scopeMetrics.flatMap((scope) => scope.metrics).map(withUnitInName);
  const serializer = new PrometheusSerializer('', false, undefined, false, WITHOUT_SCOPE_LABELS);
  return serializer.serialize({ resource, scopeMetrics: [{ scope: SCOPE, metrics: named }] });
}

/** Prometheus names a metric this way when it arrives over OTLP, so one dashboard fits both. */
function withUnitInName(metric: MetricData): MetricData {
  const { name, unit } = metric.descriptor;
  const descriptor = { ...metric.descriptor, name: name + (UNIT_SUFFIXES[unit] ?? ''), unit: '' };
  return { ...metric, descriptor };
}
