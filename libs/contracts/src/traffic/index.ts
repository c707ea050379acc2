export * from './ai';
export * from './oauth';
export * from './proxy';
export * from './traffic';
