import { runCli } from '@passgate/testing';

it('stays safe, and recovers, when a worker is killed or a NATS node is cut off', async () => {
  const drills = ['killed-worker', 'cut-off-node'];
  const command = [process.execPath, 'tools/drill.mjs'];
  const { code, stdout, stderr } = await runCli([...drills, '--short'], { command });

  expect(code === 0 ? 'passed' : stdout + stderr).toBe('passed');
  expect(stdout.match(/^[\w-]+(?=: \d+ of \d+ requests failed)/gm)).toEqual(drills);
}, 600_000);
