export * from './ai';
export * from './mcp';
export * from './oauth';
export * from './proxy';
export * from './traffic';
