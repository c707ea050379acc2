export * from './chain-state';
export * from './chained-entries';
export * from './link';
export type * from './sql';
