import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { eventually, startGateway, type TestGateway } from '@passgate/testing';
import { audited, CHAT, mint, operate, SUPPORT, validate, WORLD } from './world';

const UUID = expect.stringMatching(/^[0-9a-f-]{36}$/);
let gateway: TestGateway;
let admin: string;

beforeAll(async () => {
  gateway = await startGateway({ config: WORLD });
  admin = (await mint(gateway, SUPPORT, { name: 'Ops', scopes: ['admin'] })).token;
});
afterAll(() => gateway.stop());

const get = (path: string, token?: string) => gateway.request('GET', path, { token });

describe('introspection', () => {
  it('describes the project to curl', async () => {
    const { stdout } = await promisify(execFile)(
      'sh',
      ['-c', 'curl $PG_URL/api/$PG_UUID/info -H "Authorization: Bearer $PG_TOKEN"'],
      { env: { PATH: process.env.PATH, PG_URL: gateway.url, PG_UUID: SUPPORT, PG_TOKEN: admin } },
    );

    expect(JSON.parse(stdout)).toEqual({
      ok: true,
      data: {
        id: expect.any(Number),
        uuid: SUPPORT,
        name: 'Quickstart',
        project_type: 'ai_gateway',
        env: 'prod',
        endpoints_count: 3,
        tokens_count: 1,
      },
    });
  });

  it('lists endpoints, and none for a project of another type', async () => {
    const { body } = await get(`/api/${SUPPORT}/endpoints`, admin);
    const other = await mint(gateway, CHAT, { scopes: ['admin'] });

    expect(body.data[0]).toEqual({
      uuid: UUID,
      name: 'Hello World',
      slug: 'hello-world',
      is_active: true,
      expose_as_mcp_tool: false,
    });
    expect((await get(`/api/${CHAT}/endpoints`, other.token)).body).toEqual({ ok: true, data: [] });
  });

  it('lists tokens with their last use, and without plaintext or hash', async () => {
    await eventually(async () => {
      const { body, text } = await get(`/api/${SUPPORT}/tokens`, admin);
      expect(text).not.toMatch(/[0-9a-f]{64}/);
      expect(body.data[0]).toMatchObject({
        id: expect.any(Number),
        name: 'Ops',
        prefix: `${admin.slice(0, 12)}…`,
        env: 'live',
        scopes: ['admin'],
        is_active: true,
        last_used_at: expect.stringMatching(/^\d{4}-.*Z$/),
      });
    });
  });

  it("lists a wrapper's aliases and providers", async () => {
    const { token } = await mint(gateway, CHAT, { scopes: ['models'] });

    expect((await get(`/api/${CHAT}/models`, token)).body).toEqual({
      object: 'list',
      data: [
        { id: 'fast', object: 'model', owned_by: 'promptgate', is_alias: true },
        { id: 'openai:*', object: 'model', owned_by: 'promptgate', is_alias: false },
      ],
    });
  });

  it('refuses with exactly the five documented answers', async () => {
    const chat = await mint(gateway, SUPPORT, { scopes: ['chat'] });
    const cases = [
      [SUPPORT, undefined, 401, 'Missing Bearer token.'],
      [SUPPORT, 'sk-123', 401, 'Invalid token format.'],
      [SUPPORT, 'pg_live_a1b2c3', 401, 'Invalid or revoked token.'],
      [SUPPORT, chat.token, 403, "Missing required scope: 'admin'. Token has: chat."],
      [CHAT, admin, 403, 'Token does not belong to this project.'],
      [crypto.randomUUID(), admin, 403, 'Token does not belong to this project.'],
    ] as const;

    for (const [project, token, status, error] of cases) {
      const answer = await get(`/api/${project}/info`, token);
      expect([answer.status, answer.body]).toEqual([status, { ok: false, error }]);
      expect(answer.headers.has('www-authenticate')).toBe(status === 401);
    }
  });
});

it('mints, rotates and revokes through the Management API, and records each', async () => {
  const bootstrap = await mint(gateway, SUPPORT, { scopes: ['tokens:write'] });
  const manage = (method: string, path: string, body?: object) =>
    gateway.request(method, `/api/${SUPPORT}/admin/tokens${path}`, {
      token: bootstrap.token,
      body,
    });

  const input = { name: 'user-1842 prod token', env: 'live', scopes: ['chat'] };
  const created = await manage('POST', '', { ...input, subject_id: 'user_1842' });
  expect(created.status).toBe(201);
  expect(created.body).toMatchObject({
    ok: true,
    data: {
      ...input,
      token: expect.stringMatching(/^pg_live_[0-9a-f]{64}$/),
      uuid: UUID,
      created_at: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+00:00$/),
      note: 'Store this token now. It is shown only once.',
    },
  });
  const { id, uuid, token: first } = created.body.data;
  expect(await validate(gateway, first)).toBe(200);

  const second = (await manage('POST', `/${uuid}/rotate`)).body.data.token;
  expect([await validate(gateway, first), await validate(gateway, second)]).toEqual([401, 200]);

  expect((await manage('DELETE', `/${uuid}`)).body.data.is_active).toBe(false);
  expect(await validate(gateway, second)).toBe(401);

  const entries = await audited(gateway, `token_id = $1 AND via = 'management_api'`, [id]);
  expect(entries).toMatchObject([
    { event: 'token.created', severity: 'ok', metadata: { subject_id: 'user_1842' } },
    { event: 'token.rotated', severity: 'warn' },
    { event: 'token.revoked', severity: 'warn' },
  ]);
  const kept = await gateway.sql(
    `SELECT t::text FROM api_tokens t UNION ALL SELECT a::text FROM audit_logs a
     UNION ALL SELECT r::text FROM request_logs r`,
  );
  for (const plaintext of [first, second]) {
    expect(JSON.stringify(kept) + gateway.logs).not.toContain(plaintext.slice(12));
  }
});

describe('the workspace API', () => {
  const INPUT = {
    product_id: SUPPORT,
    token_name: 'My Integration',
    expires_at: '2026-12-31T23:59:59Z',
  };
  const call = async (method: string, path: string, body?: object) =>
    gateway.request(method, `/api/api-tokens${path}`, {
      token: await gateway.adminJwt(),
      body,
    });
  const create = async (fields = {}) =>
    (await call('POST', '', { ...INPUT, expires_at: null, ...fields })).body.data;
  const check = (token: string) =>
    gateway.request('GET', '/api/api-token/auth/validate', {
      headers: { 'X-API-Token': token, 'User-Agent': 'curl/7.88.0' },
    });

  it('creates a token with the four runtime scopes, and lists it without its plaintext', async () => {
    const { status, body } = await call('POST', '', INPUT);
    const { token, ...row } = body.data;

    expect(status).toBe(201);
    expect(body).toEqual({
      success: true,
      message: 'API token created successfully',
      data: {
        ...INPUT,
        id: UUID,
        token: expect.stringMatching(/^prodgy_[0-9a-f]{64}$/),
        token_prefix: `${token.slice(0, 9)}...`,
        is_active: true,
        created_at: expect.stringMatching(/T\d\d:\d\d:\d\dZ$/),
      },
    });
    expect((await call('GET', `/product/${SUPPORT}`)).body.data).toContainEqual(row);
    const stored = await operate(gateway, 'GET', `/tokens/${row.id}`);
    expect(stored.body.data.scopes).toEqual(['chat', 'models', 'proxy', 'mcp']);
  });

  it('says whose a token or a JWT is, and refuses in its own words', async () => {
    const { id, token } = await create();
    const me = (await operate(gateway, 'GET', '/me')).body.data;
    const common = { success: true, userId: me.uuid, organizationId: me.organization.uuid };

    const byToken = { ...common, authType: 'api_token', productId: SUPPORT, apiTokenId: id };
    expect((await check(token)).body).toEqual(byToken);
    expect((await get('/api/api-token/auth/validate', token)).body).toEqual(byToken);
    expect((await get('/api/api-token/auth/validate', await gateway.adminJwt())).body).toEqual({
      ...common,
      authType: 'jwt',
      productId: null,
      apiTokenId: null,
    });
    const { status, body } = await check('prodgy_k8d9Jf2kL9mP3qR4sT5uV6wX7yZ8aB9c');
    expect([status, body]).toEqual([401, { error: 'Unauthorized', message: 'Invalid API token' }]);
  });

  it('updates, pauses and resumes a token, but never undoes a revocation', async () => {
    const { id, token } = await create();
    const statusAfter = async (edit: object) => [
      (await call('PUT', `/${id}`, edit)).status,
      (await check(token)).status,
    ];

    expect(await statusAfter({ is_active: false })).toEqual([200, 401]);
    expect(await statusAfter({ is_active: true })).toEqual([200, 200]);
    const edit = { token_name: 'New Name', is_active: true, expires_at: '2027-06-30T23:59:59Z' };
    expect((await call('PUT', `/${id}`, edit)).body).toMatchObject({ success: true, data: edit });

    expect((await call('POST', `/${id}/revoke`)).body.data.is_active).toBe(false);
    expect(await statusAfter({ is_active: true })).toEqual([409, 401]);
    expect((await call('POST', `/${id}/regenerate`)).status).toBe(409);
    const renewal = await call('POST', `/${id}/renew`, { expires_at: '2027-12-31T23:59:59Z' });
    expect(renewal.body).toEqual({
      success: false,
      error: 'Conflict',
      message: 'The token is revoked, and revocation is final.',
    });
  });

  it('logs all six actions, newest first, and keeps the entries of a deleted token', async () => {
    const { id } = await create({ expires_at: '2020-01-01' });
    await call('POST', `/${id}/renew`, { expires_at: '2999-12-31T23:59:59Z' });
    const { token } = (await call('POST', `/${id}/regenerate`)).body.data;
    expect(token).toMatch(/^prodgy_/);
    expect((await check(token)).status).toBe(200);
    await call('POST', `/${id}/revoke`);

    const actions = ['revoked', 'used', 'regenerated', 'renewed', 'expired', 'created'];
    const log = await eventually(async () => {
      const { body } = await call('GET', `/${id}/audit-logs?limit=100`);
      expect(body.data.map(({ action }) => action)).toEqual(actions);
      return body;
    });
    expect(log.success).toBe(true);
    expect(log.data[1]).toEqual({
      action: 'used',
      ip_address: '127.0.0.1',
      user_agent: 'curl/7.88.0',
      endpoint: '/api/api-token/auth/validate',
      status_code: 200,
      created_at: expect.any(String),
    });
    expect((await call('GET', `/${id}/audit-logs?limit=2`)).body.data).toHaveLength(2);

    expect((await call('DELETE', `/${id}`)).status).toBe(200);
    expect((await call('DELETE', `/${id}`)).status).toBe(404);
    const entries = await audited(gateway, `metadata::text LIKE $1`, [`%${id}%`]);
    expect(entries).toHaveLength(6);
    expect(entries.at(-1)).toMatchObject({ event: 'token.deleted', via: 'workspace_api' });
  });
});
