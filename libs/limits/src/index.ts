export * from './budgets';
export type { Subject } from './counter';
export * from './limits-module';
export * from './limits-of';
export * from './rate-limits';
export * from './read-spending';
