import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Keys } from '@passgate/secrets';
import type { TestGateway } from '@passgate/testing';
import {
  ALIASES,
  apiOf,
  connection,
  CONNECTIONS,
  createWith,
  credentialId,
  ENDPOINTS,
  PROJECTS,
  PROXIES,
  SERVERS,
  startCatalogGateway,
  under,
  UPSTREAM,
  WEBHOOKS,
  type Api,
  type Saved,
} from './catalog-gateway';

const OTHER_ORIGIN = 'http://127.0.0.1:10';

let gateway: TestGateway;
let root: Api;
let own: { credential_id: number; provider_model: string };
let foreign: typeof own;

beforeAll(async () => {
  gateway = await startCatalogGateway({});
  root = apiOf(gateway, '/api/operator', await gateway.adminJwt());
  own = { credential_id: await credentialId(gateway, 'Echo'), provider_model: 'm' };
  foreign = { credential_id: await credentialId(gateway, 'Theirs'), provider_model: 'm' };
});
afterAll(() => gateway.stop());

const create = (path: string, body: object) => createWith(root, path, body);

describe('a field that breaks a rule', () => {
  const endpoint = (fields: object) => () => ({ name: 'x', ...own, ...fields });
  const pii = (pattern: string) =>
    endpoint({
      guardrails: { pii_filter: { enabled: true, custom_patterns: [{ label: 'l', pattern }] } },
    });
  const proxy = (fields: object) => () => ({ name: 'x', upstream_url: UPSTREAM, ...fields });
  const server = (fields: object) => () => ({ name: 'x', url: UPSTREAM, ...fields });
  const blocked = 'http://127.0.0.2/';

  it.each<[string, string, string, () => object]>([
    ['slug', 'is a route of the gateway', ENDPOINTS, endpoint({ name: 'Admin' })],
    ['slug', 'must be lower-case', ENDPOINTS, endpoint({ slug: 'a/b' })],
    ['credential_id', 'names no credential', ENDPOINTS, () => ({ name: 'x', ...foreign })],
    [
      'failover.1.credential_id',
      'names no credential',
      ENDPOINTS,
      () => ({ name: 'x', ...own, failover: [own, foreign] }),
    ],
    [
      'output_schema',
      'valid JSON Schema',
      ENDPOINTS,
      endpoint({ output_schema: { type: 'strng' } }),
    ],
    ['prompt', 'must not contain NUL', ENDPOINTS, endpoint({ prompt: '\0' })],
    [
      'rate_limit_per_hour',
      'from 1 to 2000000000',
      ENDPOINTS,
      endpoint({ rate_limit_per_hour: 0 }),
    ],
    ['guardrails.pii_filter.custom_patterns.0.pattern', 'RE2', ENDPOINTS, pii('(a)\\1')],
    ['guardrails.pii_filter.custom_patterns.0.pattern', 'empty text', ENDPOINTS, pii('a*')],
    [
      'guardrails.content_length',
      'min above its max',
      ENDPOINTS,
      endpoint({ guardrails: { content_length: { enabled: true, min: 2, max: 1 } } }),
    ],
    ['guardrails.pii', 'is not a known field', ENDPOINTS, endpoint({ guardrails: { pii: {} } })],
    [
      'targets.0.credential_id',
      'names no credential',
      ALIASES,
      () => ({ name: 'x', targets: [foreign] }),
    ],
    ['credential_id', 'cannot be combined', ALIASES, () => ({ name: 'x', ...own, targets: [own] })],
    ['credential_id', 'is required', ALIASES, () => ({ name: 'x' })],
    ['name', 'free of ":"', ALIASES, () => ({ name: 'openai:x', ...own })],
    [
      'credential_id',
      'names no credential',
      under('ai_wrapper', 'providers'),
      () => ({ credential_id: foreign.credential_id }),
    ],
    ['upstream_url', 'SSRF guard', PROXIES, proxy({ upstream_url: blocked })],
    [
      'upstream_url',
      'user name or password',
      PROXIES,
      proxy({ upstream_url: 'http://a:b@127.0.0.1' }),
    ],
    ['inject_headers', 'printable ASCII', PROXIES, proxy({ inject_headers: { a: 'b\r\nc: d' } })],
    [
      'inject_headers',
      'content-length',
      PROXIES,
      proxy({ inject_headers: { 'Content-Length': '1' } }),
    ],
    [
      'oauth_connection_id',
      'names no OAuth connection',
      PROXIES,
      proxy({ oauth_connection_id: 999 }),
    ],
    ['prefix', 'ambiguous', SERVERS, server({ prefix: 'a__b' })],
    ['prefix', 'ambiguous', SERVERS, server({ prefix: 'a_' })],
    ['secret', 'cannot be combined', SERVERS, server({ secret: 's', oauth_connection_id: 1 })],
    ['url', 'SSRF guard', SERVERS, server({ url: blocked })],
    ['url', 'SSRF guard', WEBHOOKS, server({ url: blocked })],
    ['token_url', 'SSRF guard', CONNECTIONS, () => ({ ...connection('x'), token_url: blocked })],
    [
      'authorization_url',
      'is required',
      CONNECTIONS,
      () => ({ ...connection('x'), grant: 'authorization_code' }),
    ],
    [
      'base_url',
      'SSRF guard',
      '/credentials',
      () => ({ name: 'x', provider: 'ollama', base_url: blocked }),
    ],
    [
      'base_url',
      'is required for azure',
      '/credentials',
      () => ({ name: 'x', provider: 'azure', secret: 's' }),
    ],
    ['secret', 'is required for openai', '/credentials', () => ({ name: 'x', provider: 'openai' })],
    [
      'options.region',
      'a region',
      '/credentials',
      () => ({ name: 'x', provider: 'bedrock', options: { region: 'a.test/' } }),
    ],
    [
      'cors_origins',
      'an origin',
      '/projects',
      () => ({ name: 'x', project_type: 'ai_gateway', cors_origins: ['https://a.test/app'] }),
    ],
  ])('is 422: %s %s', async (field, problem, path, body) => {
    const { status, body: answer } = await root('POST', path, body());
    expect([status, answer.errors]).toEqual([422, { [field]: [expect.stringContaining(problem)] }]);
  });

  it('is 400 in a project of the wrong type, and 409 where it is taken', async () => {
    const statuses = async (path: string, body: object) => (await root('POST', path, body)).status;
    await Promise.all([
      create(SERVERS, { name: 'Bare', prefix: '', url: UPSTREAM }),
      create(under('ai_wrapper', 'providers'), { credential_id: own.credential_id }),
    ]);
    expect(
      await Promise.all([
        statuses(under('ai_wrapper', 'endpoints'), { name: 'x', ...own }),
        statuses(SERVERS, { name: 'Second', prefix: '', url: UPSTREAM }),
        statuses(under('ai_wrapper', 'providers'), { credential_id: own.credential_id }),
        statuses('/projects', { name: 'x', project_type: 'ai_gateway', uuid: PROJECTS.ai_gateway }),
      ]),
    ).toEqual([400, 409, 409, 409]);
  });
});

describe('a URL', () => {
  it('is stored in a form that can be sent, however it was pasted', async () => {
    const proxy = await create(PROXIES, { name: 'Pasted', upstream_url: ` ${UPSTREAM}/a b/\né` });
    expect(proxy.upstream_url).toBe(`${UPSTREAM}/a%20b/%C3%A9`);
  });
});

describe('a secret', () => {
  const opened = async (table: string, column: string, { id }: Saved) => {
    const [row] = await gateway.sql<{ sealed: string }>(
      `SELECT ${column}_sealed AS sealed FROM ${table} WHERE id = ${id}`,
    );
    return new Keys(Buffer.from(gateway.env.PASSGATE_MASTER_KEY!, 'base64')).open(row!.sealed);
  };

  it.concurrent.each([
    ['/credentials', 'base_url', { secret: 'k' }, { provider: 'openai' }],
    [PROXIES, 'upstream_url', { inject_headers: { a: 'k' } }, { upstream_url: UPSTREAM }],
    [SERVERS, 'url', { secret: 'k' }, { url: UPSTREAM }],
    [CONNECTIONS, 'token_url', { client_secret: 'k' }, connection('')],
  ])(
    'under %s follows %s to a new origin only if it is entered again',
    async (list, url, secret, rest) => {
      const { path } = await create(list, { ...rest, ...secret, name: 'Moving' });
      const refused = await root('PATCH', path, { [url]: OTHER_ORIGIN });
      expect(Object.keys(refused.body.errors ?? {})).toEqual(Object.keys(secret));
      expect((await root('PATCH', path, { [url]: OTHER_ORIGIN, ...secret })).status).toBe(200);
      expect((await root('PATCH', path, { [url]: `${OTHER_ORIGIN}/v2` })).status).toBe(200);
    },
  );

  it('is replaced in place, without the white space of a paste', async () => {
    const credential = await create('/credentials', {
      name: 'Pasted',
      provider: 'groq',
      secret: 'old',
    });
    await root('PATCH', credential.path, { secret: ' new\n' });
    expect(await opened('credentials', 'secret', credential)).toBe('new');
  });

  it('of a webhook is shown only in the answer that generates it', async () => {
    const webhook = await create(WEBHOOKS, { name: 'Generated', url: UPSTREAM });
    expect(webhook.secret).toMatch(/^whsec_[A-Za-z0-9+/]{43}=$/);
    expect(await opened('webhooks', 'secret', webhook)).toBe(webhook.secret);
    expect((await root('GET', webhook.path)).text).not.toContain('whsec_');
    expect((await root('PATCH', webhook.path, { is_active: false })).text).not.toContain('whsec_');

    const { secret } = (await root('PATCH', webhook.path, { secret: null })).body.data;
    expect(secret).not.toBe(webhook.secret);
    expect(await opened('webhooks', 'secret', webhook)).toBe(secret);
  });
});
