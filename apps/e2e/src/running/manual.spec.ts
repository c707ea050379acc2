import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { Environment, readDatabaseUrl, readMasterKey, readNats, Settings } from '@passgate/runtime';
import { runCli } from '@passgate/testing';

const manual = readFileSync('docs/running.md', 'utf8');

it('the manual names every variable that a service reads', () => {
  const env = new Environment({});
  new Settings(env);
  for (const read of [readDatabaseUrl, readNats, readMasterKey]) read(env);
  const pages = manual + readFileSync('docs/observability.md', 'utf8');
  // One row stands for an exporter's variable and its two forms for one signal.
  const isNamed = (name: string) =>
    [name, name.replace(/(?<=_OTLP)_(TRACES|METRICS)/, '')].some((form) =>
      pages.includes(`\`${form}\``),
    );
  expect([...env.namesRead].filter((name) => !isNamed(name))).toEqual([]);
});

it('the manual names every command', async () => {
  const { stdout } = await runCli(['--help']);
  const commands = stdout.split('Commands:')[1].match(/(?<=^ {2})(?!help)[a-z-]+/gm);
  expect(commands).toContain('start');
  expect(commands.filter((name) => !manual.includes(`\`passgate ${name}`))).toEqual([]);
});
