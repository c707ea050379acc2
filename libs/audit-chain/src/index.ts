export * from './chain-state';
export * from './link';
export * from './sound-entries';
export type * from './sql';
export * from './verify-chain';
export * from './witness';
