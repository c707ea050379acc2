export * from './keys';
export * from './scrubber';
export * from './session-jwt';
export * from './token-secret';
