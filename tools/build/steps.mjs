// Nothing here imports a dependency before it is installed, so a fresh clone needs only Node.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { installIfStale } from './install.mjs';
import { runIfStale } from './run-if-stale.mjs';

const NOT_IN_THE_BUNDLE = ['apps/console', 'apps/e2e', 'libs/testing'];

/**
 * Left alone, Prisma asks its maker's servers for news and for a migration engine. Generating never
 * runs that engine, so any file that exists will do.
 */
const OFFLINE_PRISMA = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };

const ENTRY_POINTS = {
  passgate: 'apps/cli/src/bin.ts',
  // A service's own chunk looks for its thread in its folder.
  'chunks/config-thread': 'apps/control-plane/src/config/config-thread.ts',
  'chunks/inspector-thread': 'apps/ai-gateway/src/inspection/inspector-thread.ts',
};

/** @type {import('./run-if-stale.mjs').Step[]} */
const STEPS = [
  {
    name: 'prisma',
    doing: 'Generating the database client',
    inputs: () => ['prisma/schema', 'package-lock.json'],
    output: 'libs/database/src/generated/client.ts',
    run: () => runScript(['node_modules/prisma/build/index.js', 'generate'], OFFLINE_PRISMA),
  },
  {
    name: 'bundle',
    doing: 'Building the services',
    inputs: () => [
      ...projects().filter((project) => !NOT_IN_THE_BUNDLE.includes(project)),
      ...['tools/build', 'package.json', 'package-lock.json', 'tsconfig.base.json', '.swcrc'],
    ],
    output: 'dist/passgate.js',
    run: async () => {
      const { bundle } = await import('./bundle.mjs');
      await bundle(ENTRY_POINTS, 'dist');
    },
  },
  {
    name: 'console',
    doing: 'Building the console',
    inputs: () => [
      ...readdirSync('apps/console')
        .filter((name) => name !== 'generated')
        .map((name) => `apps/console/${name}`),
      ...['libs/scopes', 'tools/build/bundle-console.mjs', 'package-lock.json'],
    ],
    output: 'dist/console/index.html',
    run: async () => {
      const { bundleConsole } = await import('./bundle-console.mjs');
      await bundleConsole('dist/console');
    },
  },
];

const API_TYPES_FILE = 'apps/console/generated/api.ts';

/** @type {import('./run-if-stale.mjs').Step} */
const API_TYPES = {
  name: 'api-types',
  doing: "Generating the types of the console's client",
  inputs: () => [
    ...['apps/edge-auth', 'libs/contracts', 'libs/scopes', 'libs/validation'],
    ...['tools/build/api-types.mjs', 'package-lock.json'],
  ],
  output: API_TYPES_FILE,
  run: async () => {
    const { writeApiTypes } = await import('./api-types.mjs');
    await writeApiTypes(API_TYPES_FILE);
  },
};

/** Installs and builds whatever is missing or stale, and says so. */
export async function build() {
  installIfStale();
  for (const step of STEPS) await runIfStale(step);
}

/** Only the type checker, the linter and editors read these, so running and testing skip them. */
export function generateTypes() {
  return runIfStale(API_TYPES);
}

function projects() {
  return ['apps', 'libs'].flatMap((kind) => readdirSync(kind).map((name) => `${kind}/${name}`));
}

/**
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
function runScript(args, env) {
  execFileSync(process.execPath, args, { env: { ...process.env, ...env }, stdio: 'pipe' });
}
