export * from './audit-entry';
export * from './record-calls';
export * from './usage-record';
