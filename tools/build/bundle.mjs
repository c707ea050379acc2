// Bundles the CLI, the services and their dependencies into dist/. A process then starts in a
// fraction of the time, and an installation runs exactly the versions that the tests ran.
import { readFile, rm, writeFile } from 'node:fs/promises';
import { transform } from '@swc/core';
import { build } from 'esbuild';
import { licenseNotices } from './license-notices.mjs';

/** What Nest and pg load on demand for features that Passgate does not use. */
const UNUSED_PLUGINS = [
  '@fastify/multipart',
  '@fastify/static',
  '@fastify/view',
  '@grpc/*',
  '@nestjs/platform-express',
  '@nestjs/websockets',
  'amqp-connection-manager',
  'amqplib',
  'ioredis',
  'kafkajs',
  'mqtt',
  'pg-native',
];

/** CommonJS packages call `require` for Node's own modules. */
const PRELUDE = `import { createRequire as createRequireOfChunk } from 'node:module';
const require = createRequireOfChunk(import.meta.url);`;

/**
 * Nest resolves constructor parameters from decorator metadata, which esbuild does not emit.
 * @type {import('esbuild').Plugin}
 */
const decoratorMetadata = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      if (!/^\s*@[A-Z]/m.test(source)) return undefined;
      const { code } = await transform(source, { filename: path, sourceMaps: 'inline' });
      return { contents: code, loader: 'js' };
    });
  },
};

/**
 * Classes must keep their names, which the OpenAPI document uses. esbuild also renames each closure
 * as it is made, at 3% of a request's CPU. Arrow functions have no prototype, so this skips them.
 * @param {string[]} files
 */
async function keepOnlyClassNames(files) {
  const helper = 'var __name = (target, value) => ';
  for (const file of files) {
    const code = await readFile(file, 'utf8');
    if (!code.includes(helper)) continue;
    return writeFile(file, code.replace(helper, `${helper}!target.prototype ? target : `));
  }
  throw new Error("esbuild's helper for keepNames has changed.");
}

/**
 * @param {Record<string, string>} entryPoints Source files, by the name that each gets in `outdir`.
 * @param {string} outdir
 */
export async function bundle(entryPoints, outdir) {
  await rm(`${outdir}/chunks`, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints,
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: UNUSED_PLUGINS,
    banner: { js: PRELUDE },
    keepNames: true,
    metafile: true,
    plugins: [decoratorMetadata],
    logLevel: 'warning',
  });
  await keepOnlyClassNames(Object.keys(metafile.outputs));
  await writeFile(
    `${outdir}/THIRD-PARTY-NOTICES.txt`,
    licenseNotices(Object.keys(metafile.inputs)),
  );
}
