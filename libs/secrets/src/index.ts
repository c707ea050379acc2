export * from './keys';
export * from './session-jwt';
export * from './token-secret';
