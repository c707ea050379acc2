// Bundles the CLI and the services into dist/. Each service is a chunk that loads on demand.
import { readFile, rm } from 'node:fs/promises';
import { transform } from '@swc/core';
import { build } from 'esbuild';

/** Nest resolves constructor parameters from decorator metadata, which esbuild does not emit. */
const decoratorMetadata = {
  name: 'decorator-metadata',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8');
      const { code } = await transform(source, { filename: path, sourceMaps: 'inline' });
      return { contents: code, loader: 'js' };
    });
  },
};

await rm('dist/chunks', { recursive: true, force: true });
await build({
  entryPoints: { passgate: 'apps/cli/src/main.ts' },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  keepNames: true,
  sourcemap: true,
  sourcesContent: false,
  plugins: [decoratorMetadata],
  logLevel: 'warning',
});
