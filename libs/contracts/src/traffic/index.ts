export * from './ai';
export * from './traffic';
