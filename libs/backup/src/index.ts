export * from './back-up';
export { BackupReader } from './file/backup-reader';
export * from './key-check';
export * from './manifest';
export * from './restore';
export * from './rotate-master-key';
