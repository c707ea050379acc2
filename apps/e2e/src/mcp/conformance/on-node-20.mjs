// The suite imports `globSync` from `fs`, which came with Node 22, for a command that we never run.
// Given to `--import`, this file lets that import link on Node 20. The suite itself is unchanged.
import fs from 'node:fs';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

const FS_WITH_GLOB = `data:text/javascript,
  export * from 'node:fs';
  export { default } from 'node:fs';
  export function globSync() { throw new Error('globSync needs Node 22.'); }`;

export function resolve(specifier, context, next) {
  return specifier === 'fs' ? { url: FS_WITH_GLOB, shortCircuit: true } : next(specifier, context);
}

if (isMainThread && !('globSync' in fs)) register(import.meta.url);
