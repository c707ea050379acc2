import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@passgate/testing';
import { parse } from 'yaml';

const PACKAGE = 'node_modules/@modelcontextprotocol/conformance';
const ON_NODE_20 = './apps/e2e/src/mcp/conformance/on-node-20.mjs';
const RESULT_FOLDER = /^server-(.+)-\d{4}-\d\d-\d\dT/;

interface Check {
  id: string;
  status: string;
  errorMessage?: string;
}

/** The server scenarios that a revision requires. */
export function requiredBy(revision: string): string[] {
  const text = readFileSync(`${PACKAGE}/requirements/${revision}.yaml`, 'utf8');
  return (parse(text) as { server: string[] }).server;
}

/** Runs the official suite, and gives each scenario's failures and warnings. */
export async function runSuite(url: string, selection: string[]): Promise<Map<string, string[]>> {
  const folder = scratchFolder();
  const command = [`${PACKAGE}/dist/index.js`, 'server', '--url', url, '-o', folder, ...selection];
  // It exits with 1 over any failure, an expected one too.
  const complaint = await new Promise<string>((resolve) => {
    const options = { timeout: 240_000, maxBuffer: 2 ** 26 };
    execFile(process.execPath, ['--import', ON_NODE_20, ...command], options, (_, __, stderr) =>
      resolve(stderr),
    );
  });

  const results = readdirSync(folder);
  if (results.length === 0) throw new Error(`The conformance suite did not run: ${complaint}`);
  return new Map(
    results.map((name) => [RESULT_FOLDER.exec(name)?.[1] ?? name, faultsIn(join(folder, name))]),
  );
}

function faultsIn(folder: string): string[] {
  const checks = JSON.parse(readFileSync(join(folder, 'checks.json'), 'utf8')) as Check[];
  if (!checks.some(({ status }) => ['SUCCESS', 'FAILURE'].includes(status))) return ['No checks.'];
  return checks
    .filter(({ status }) => status === 'FAILURE' || status === 'WARNING')
    .map(({ id, errorMessage = '' }) => `${id}: ${errorMessage}`);
}
