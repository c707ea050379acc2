// Each check installs from the registry, so `npm test` leaves them to `npm run test:package`.
import { execSync } from 'node:child_process';
import { chmodSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it, jest } from '@jest/globals';
import {
  CliProcess,
  createDatabase,
  freePort,
  requestJson,
  runCli,
  scratchFolder,
  startNats,
} from '@passgate/testing';
import { buildImage, readImage } from './dockerfile';

jest.setTimeout(600_000);

const run = (command: string, cwd = '.') => execSync(command, { cwd, stdio: 'pipe' }).toString();

const nodes = {};
beforeAll(() => {
  for (const major of [20, 24]) {
    const fetched = `npx --yes --package node@${major} node --print process.execPath`;
    const isOurs = process.version.startsWith(`v${major}.`);
    nodes[major] = isOurs ? process.execPath : run(fetched, scratchFolder()).trim();
    expect(run(`"${nodes[major]}" --version`)).toMatch(`v${major}.`);
  }
});

const pathWith = (node: string) => `${dirname(node)}:${process.env.PATH}`;

function install(source: string, node: string) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'package.json'), '{}');
  run(`PATH="${pathWith(node)}" npm install --no-audit --no-fund "${source}"`, cwd);
  return cwd;
}

async function expectFirstCall(cwd: string, node: string) {
  const start = new CliProcess(['start'], {
    cwd,
    command: [join(cwd, 'node_modules/.bin/passgate')],
    // On Node 20 it fetches NATS with npm, which needs this user's settings.
    env: { ...process.env, PATH: pathWith(node), PORT: '0', PASSGATE_DATA_DIR: scratchFolder() },
  });
  try {
    const [curl] = await start.printed(/^curl .*\n/m);
    expect(JSON.parse(run(curl)).choices[0].message.content).toContain('Hello, Passgate');
  } finally {
    expect((await start.end('SIGINT')).code).toBe(0);
  }
}

describe('the tarball', () => {
  let tarball: string;
  beforeAll(() => {
    const folder = scratchFolder();
    run(`npm pack --pack-destination "${folder}"`);
    tarball = join(folder, readdirSync(folder)[0]);
  });

  it.each([20, 24])('installs and serves the first call on Node %d', async (major) => {
    await expectFirstCall(install(tarball, nodes[major]), nodes[major]);
  });
});

describe('a git URL', () => {
  it.each([20, 24])('installs and serves the first call on Node %d', async (major) => {
    const source = `git+file://${process.cwd()}#${run('git rev-parse HEAD').trim()}`;
    await expectFirstCall(install(source, nodes[major]), nodes[major]);
  });
});

describe("the image's steps", () => {
  it('make a folder that migrates and serves, read-only and not as root', async () => {
    const { env: imageEnv, user, entrypoint, command: defaultArgs } = readImage();
    const root = buildImage();
    run(`cp "${nodes[24]}" node && chmod -R a=rX .`, root);
    chmodSync(dirname(root), 0o711);

    const [uid, gid] = user.split(':').map(Number);
    const [database, nats] = await Promise.all([createDatabase({ migrated: false }), startNats()]);
    const options = {
      cwd: root,
      command: entrypoint.map((path) => join(root, path)),
      account: process.getuid() === 0 ? { uid, gid } : undefined,
      env: {
        ...imageEnv,
        HOST: '127.0.0.1',
        PORT: String(await freePort()),
        PASSGATE_OPS_PORT: String(await freePort()),
        DATABASE_URL: database.url,
        NATS_URL: nats.url,
        PASSGATE_MASTER_KEY: Buffer.alloc(32, 1).toString('base64'),
      },
    };
    expect(await runCli(['migrate'], options)).toMatchObject({ code: 0, stderr: '' });

    const serve = new CliProcess(defaultArgs, options);
    try {
      const [, password] = await serve.printed(/shown this once, is: (\S+)\n/);
      const body = { email: 'admin@localhost', password };
      const url = `http://127.0.0.1:${options.env.PORT}/api/auth/login`;
      expect((await requestJson('POST', url, { body })).status).toBe(200);
    } finally {
      expect((await serve.end('SIGTERM')).code).toBe(0);
      await nats.stop();
      run('chmod -R u+w .', root);
    }
  });
});
