import { readFileSync } from 'node:fs';

const { paths } = JSON.parse(readFileSync('tsconfig.base.json', 'utf8')).compilerOptions;

export default {
  roots: ['apps', 'libs'],
  testMatch: ['**/*.spec.ts'],
  // Most of a test's time goes to waiting for other processes, so each core gets a worker.
  maxWorkers: '100%',
  testTimeout: 60_000,
  // A spec whose set-up failed may leave a mock listening. The run must still end.
  forceExit: true,
  testSequencer: '<rootDir>/tools/jest-sequencer.mjs',
  globalSetup: '<rootDir>/tools/jest-setup.mjs',
  globalTeardown: '<rootDir>/tools/jest-teardown.mjs',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
  ),
};
