// Jest maps no workspace imports in its global setup, so the real one is bundled first.
import { rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import esbuild from 'esbuild';
import { build } from './build/steps.mjs';

export default async function setUp() {
  await build();

  const outfile = resolve(`.cache/test-run-${process.pid}.mjs`);
  await esbuild.build({
    entryPoints: ['libs/testing/src/test-run.ts'],
    outfile,
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  const { startTestRun } = await import(pathToFileURL(outfile).href);
  await rm(outfile);
  globalThis.endTestRun = await startTestRun();
}
