import { rmSync } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/**
 * Compiles TypeScript files with their workspace imports, side by side, for a script outside Jest.
 * @param {string[]} files
 * @returns {Promise<(file: string) => Promise<Record<string, Function>>>} Imports one of them.
 */
export async function loadTypeScript(files) {
  const { build } = await import('esbuild');
  await mkdir('.cache', { recursive: true });
  const outdir = await mkdtemp(resolve('.cache/scripts-'));
  process.once('exit', () => rmSync(outdir, { recursive: true, force: true }));
  await build({
    entryPoints: files,
    entryNames: '[name]',
    outdir,
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  return (file) => import(pathToFileURL(join(outdir, `${basename(file, '.ts')}.js`)).href);
}
