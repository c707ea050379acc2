// Nothing here imports a dependency before it is installed, so a fresh clone needs only Node.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { installIfStale } from './install.mjs';
import { runIfStale } from './run-if-stale.mjs';

const NOT_IN_THE_BUNDLE = ['apps/console', 'apps/e2e', 'libs/testing'];

/** @type {import('./run-if-stale.mjs').Step[]} */
const STEPS = [
  {
    name: 'prisma',
    doing: 'Generating the database client',
    inputs: () => ['prisma/schema', 'package-lock.json'],
    output: 'libs/database/src/generated/client.ts',
    run: () => runScript('node_modules/prisma/build/index.js', 'generate'),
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
      await bundle({ passgate: 'apps/cli/src/bin.ts' }, 'dist');
    },
  },
];

/** Installs and builds whatever is missing or stale, and says so. */
export async function build() {
  installIfStale();
  for (const step of STEPS) await runIfStale(step);
}

function projects() {
  return ['apps', 'libs'].flatMap((kind) => readdirSync(kind).map((name) => `${kind}/${name}`));
}

/** @param {string[]} args */
function runScript(...args) {
  // Prisma would otherwise ask its maker's server for news.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1' };
  execFileSync(process.execPath, args, { env, stdio: 'pipe' });
}
