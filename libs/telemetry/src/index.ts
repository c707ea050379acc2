export * from './conventions';
export * from './log';
export type { Metrics } from './metrics/metrics';
export * from './telemetry';
export * from './telemetry-settings';
export type { Tracing } from './tracing/tracing';
