import { runCli } from '@passgate/testing';

it('stays safe, and recovers, when a worker, a NATS node or PostgreSQL fails', async () => {
  const drills = ['killed-worker', 'cut-off-node', 'postgres-down'];
  const command = [process.execPath, 'tools/drill.mjs'];
  const { code, stdout, stderr } = await runCli([...drills, '--short'], { command });

  expect(code === 0 ? 'passed' : stdout + stderr).toBe('passed');
  expect(stdout.match(/^[\w-]+(?=: \d+ of \d+ requests failed)/gm)).toEqual(drills);
}, 600_000);
