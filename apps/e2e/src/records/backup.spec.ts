import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withConnection } from '@passgate/database/migrations';
import {
  createDatabase,
  eventually,
  runCli,
  scratchFolder,
  startGateway,
  startHttpMock,
  type HttpMock,
  type TestGateway,
} from '@passgate/testing';
import { Producer, usageRecord } from './producer';

const PROJECT = '1f4d5c1e-0000-4000-8000-000000000001';
const TOKEN = `pg_live_${'a'.repeat(64)}`;
const SECRET = 'canary-123';
const newKey = () => randomBytes(32).toString('base64');

let gateway: TestGateway;
let provider: HttpMock;
const file = join(scratchFolder(), 'passgate.backup');

beforeAll(async () => {
  provider = await startHttpMock((_, response) => {
    const choices = [{ index: 0, message: { role: 'assistant', content: 'Hi' } }];
    response.writeHead(200, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ choices, usage: { prompt_tokens: 1, completion_tokens: 1 } }));
  });
  gateway = await startGateway({
    config: {
      credentials: [{ name: 'Mock', provider: 'openai', secret: SECRET, base_url: provider.url }],
      projects: [
        {
          name: 'Chat',
          uuid: PROJECT,
          project_type: 'ai_wrapper',
          providers: [{ credential: 'Mock' }],
          tokens: [{ name: 'App', token: TOKEN }],
        },
      ],
    },
  });
});

afterAll(() => Promise.all([gateway.stop(), provider.stop()]));

/** Resolves to the secret that the provider was sent. */
async function chat() {
  const body = { model: 'openai:m', messages: [{ role: 'user', content: 'Hello' }] };
  const path = `/api/${PROJECT}/v1/chat/completions`;
  expect((await gateway.request('POST', path, { token: TOKEN, body })).status).toBe(200);
  return provider.requests.at(-1)!.headers.authorization;
}

async function mint(name: string) {
  const path = `/api/operator/projects/${PROJECT}/tokens`;
  return gateway.request('POST', path, { token: await gateway.adminJwt(), body: { name } });
}

const sql = (url: string, text: string) =>
  withConnection(url, async (client) => (await client.query(text)).rows);

const logged = (url: string, condition: string) =>
  eventually(async () =>
    expect(await sql(url, `SELECT FROM audit_logs WHERE ${condition}`)).toHaveLength(1),
  );

describe('a backup', () => {
  it('is taken while traffic runs, and is private', async () => {
    await chat();
    await eventually(async () => expect(await gateway.sql('TABLE request_logs')).toHaveLength(1));
    // The lock stalls audit-sink, so the backup holds changes that are still in the outbox.
    const backup = await withConnection(gateway.databaseUrl, async (client) => {
      await client.query('BEGIN; LOCK TABLE audit_logs IN SHARE MODE');
      await mint('In the outbox');
      let isDone = false;
      const running = gateway.cli(['backup', file]).finally(() => (isDone = true));
      for (let at = 0; at < 200 && !isDone; at++) await Promise.all([chat(), mint('Busy')]);
      return running;
    });

    expect(backup).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Audit head: \d+:[0-9a-f]{64}/),
      stderr: expect.stringMatching(/table 1 of \d+/),
    });
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  it.each([
    ['a cut file', (bytes: Buffer) => bytes.subarray(0, -30), {}, /cut short/],
    ['a wrong key', (bytes: Buffer) => bytes, { PASSGATE_MASTER_KEY: newKey() }, /is not the key/],
  ])('refuses %s, and changes nothing', async (_, spoil, env, message) => {
    const { url } = await createDatabase({ migrated: false });
    const spoiled = join(scratchFolder(), 'spoiled');
    writeFileSync(spoiled, spoil(readFileSync(file)));

    const result = await gateway.cli(['restore', spoiled], { env: { ...env, DATABASE_URL: url } });

    expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(await sql(url, `SELECT FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);
  });

  it('refuses a database that is in use, and changes nothing', async () => {
    await mint('After the backup');
    await logged(gateway.databaseUrl, `target = 'After the backup'`);

    expect(await gateway.cli(['restore', file])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The database is not empty.'),
    });
    await logged(gateway.databaseUrl, `target = 'After the backup'`);
  });

  it('can be downloaded by a super admin, and vouches for the chain', async () => {
    const headers = { authorization: `Bearer ${await gateway.adminJwt()}` };
    const answer = await fetch(`${gateway.url}/api/operator/backup`, { headers });
    const downloaded = join(scratchFolder(), 'downloaded');
    writeFileSync(downloaded, Buffer.from(await answer.arrayBuffer()));

    const env = { DATABASE_URL: (await createDatabase()).url };
    expect(await gateway.cli(['restore', downloaded], { env })).toMatchObject({ code: 0 });
    const verify = ['audit', 'verify', '--backup', downloaded];
    expect(await gateway.cli(verify, { env })).toMatchObject({ code: 0 });
    await logged(gateway.databaseUrl, `event = 'backup.downloaded'`);
  });
});

describe('a restored gateway, on the NATS of the old one', () => {
  let env: Record<string, string>;

  it('serves old tokens with old credentials, and its chain verifies', async () => {
    const url = (await createDatabase({ migrated: false })).url;
    env = { DATABASE_URL: url };
    await gateway.processes[0]!.stop();
    const producer = await Producer.join(gateway);
    await producer.publishUsage([usageRecord({ path: '/of-the-discarded-time' })]);
    expect(await gateway.cli(['restore', file], { env })).toMatchObject({ code: 0 });
    await producer.publishUsage([usageRecord({ path: '/of-today' })]);
    await producer.close();
    await gateway.processes[0]!.restart({ ...env, PASSGATE_CONFIG: undefined });

    expect(await chat()).toBe(`Bearer ${SECRET}`);
    expect((await mint('After the restore')).status).toBe(201);
    await logged(url, `event = 'backup.restored'`);
    await eventually(async () =>
      expect(await sql(url, `SELECT path FROM request_logs WHERE path LIKE '/of-%'`)).toEqual([
        { path: '/of-today' },
      ]),
    );
    // Each token of that moment has its one entry, whether that was in the log or the outbox.
    await eventually(async () => {
      expect(
        await sql(
          url,
          `SELECT token_id AS id FROM audit_logs WHERE event = 'token.created' ORDER BY 1`,
        ),
      ).toEqual(await sql(url, 'SELECT id FROM api_tokens ORDER BY 1'));
    });
    expect(await gateway.cli(['audit', 'verify'], { env })).toMatchObject({ code: 0, stderr: '' });
  });

  it('takes a new master key only while it is stopped, and works under it', async () => {
    const key = newKey();
    const rotate = () =>
      gateway.cli(['rotate-master-key'], { env: { ...env, PASSGATE_NEW_MASTER_KEY: key } });
    expect(await rotate()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Stop every'),
    });

    await gateway.processes[0]!.stop();
    expect(await rotate()).toMatchObject({ code: 0, stdout: expect.stringContaining('key: 1.') });
    await gateway.processes[0]!.restart({ PASSGATE_MASTER_KEY: key });

    expect(await chat()).toBe(`Bearer ${SECRET}`);
    await logged(env.DATABASE_URL!, `event = 'master_key.rotated'`);
    const verify = { env: { ...env, PASSGATE_MASTER_KEY: key } };
    expect(await gateway.cli(['audit', 'verify'], verify)).toMatchObject({ code: 0, stderr: '' });
  });
});

it('restores into a data folder, whose key file a rotation replaces even if interrupted', async () => {
  const folder = scratchFolder();
  const keyFile = join(folder, 'master.key');
  const oldKey = gateway.env.PASSGATE_MASTER_KEY!;
  const run = (...args: string[]) => runCli(args, { env: { PASSGATE_DATA_DIR: folder } });
  writeFileSync(keyFile, oldKey);
  expect(await run('restore', file)).toMatchObject({ code: 0 });

  expect(await run('rotate-master-key')).toMatchObject({ code: 0 });
  const newKey = readFileSync(keyFile, 'utf8');
  const retired = readdirSync(folder).find((name) => name.startsWith('master.key.until-'))!;
  expect(readFileSync(join(folder, retired), 'utf8')).toBe(oldKey);
  expect(newKey).not.toContain(oldKey);

  cpSync(keyFile, `${keyFile}.next`);
  writeFileSync(keyFile, oldKey);
  expect((await run('rotate-master-key')).stdout).toContain('Finishing a rotation');
  expect([readFileSync(keyFile, 'utf8'), existsSync(`${keyFile}.next`)]).toEqual([newKey, false]);
  expect(await run('audit', 'verify')).toMatchObject({ code: 0 });
});
