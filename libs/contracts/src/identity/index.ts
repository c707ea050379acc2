export * from './identity-config';
export * from './organizations';
export * from './sign-in';
export * from './tokens';
export * from './users';
