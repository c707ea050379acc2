import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as ClientV1 } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as TransportV1 } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { eventually, startGateway, type TestGateway } from '@passgate/testing';
import {
  BAD_CALLS,
  CHAT,
  CHATTER,
  CONFIG,
  DESK,
  FOREIGN,
  OUTSIDER,
  READER,
  ROOT,
  TOOLBOX,
  VENDORS,
} from './control-plane-fixture';

const PATH = '/api/control/mcp';
const TOOLS = `list_projects get_project list_endpoints list_tokens list_credentials gateway_stats
  recent_audit create_project create_token rotate_token revoke_token set_endpoint_active`
  .split(/\s+/)
  .map((name) => `pg_${name}`);

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway({ config: CONFIG });
});
afterAll(() => gateway.stop());

interface Reply {
  result: { content: { text: string }[]; isError: boolean; tools: { name: string }[] };
  error?: { code: number; message: string };
}

async function rpc(method: string, params?: object, token = ROOT) {
  const body = { jsonrpc: '2.0', id: 1, method, params };
  const answer = await gateway.request<Reply>('POST', PATH, { token, body });
  expect(answer.status).toBe(200);
  expect(answer.text).not.toContain('canary');
  return answer.body;
}

async function call(name: string, args: object = {}, token = ROOT) {
  const { result, error } = await rpc('tools/call', { name, arguments: args }, token);
  expect([error, result.isError]).toEqual([undefined, false]);
  return JSON.parse(result.content[0]!.text);
}

const statusOf = async (token: string) =>
  (await gateway.request('GET', `/api/${DESK}/models`, { token })).status;

describe('plain callers', () => {
  const run = async (command: string, args: string[]) => {
    const env = { PATH: process.env.PATH, URL: gateway.url + PATH, TOKEN: ROOT };
    return JSON.parse((await promisify(execFile)(command, args, { env })).stdout);
  };

  it('list the projects with curl and jq, sending no Content-Type or Accept', async () => {
    const request =
      '{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"pg_list_projects","arguments":{}}}';
    const line = `curl -sX POST $URL -H "Authorization: Bearer $TOKEN" -d '${request}' | jq '.result.content[0].text | fromjson'`;
    const projects = await run('sh', ['-c', line]);
    expect(projects).toHaveLength(4);
    expect(projects[0]).toEqual({
      id: expect.any(Number),
      uuid: DESK,
      name: 'Desk',
      project_type: 'ai_gateway',
      env: 'prod',
      is_active: true,
      created_at: expect.stringMatching(/^\d{4}-.*Z$/),
    });
  });

  it("walk every project's tokens with Python's requests", async () => {
    const script = `
import json, os, requests
def tool(name, **arguments):
    answer = requests.post(os.environ["URL"], headers={"Authorization": "Bearer " + os.environ["TOKEN"]},
        json={"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": name, "arguments": arguments}})
    return json.loads(answer.json()["result"]["content"][0]["text"])
print(json.dumps([token["name"] for project in tool("pg_list_projects")
    for token in tool("pg_list_tokens", project_uuid=project["uuid"])["items"]]))`;
    expect(await run('python3', ['-c', script])).toEqual(['Root', 'Reader', 'Chatter']);
  });
});

describe('the official clients', () => {
  const info = { name: 'test', version: '1' };
  const options = { requestInit: { headers: { authorization: `Bearer ${ROOT}` } } };
  const url = () => new URL(gateway.url + PATH);
  const connectors = {
    '1.x': async () => {
      const client = new ClientV1(info);
      await client.connect(new TransportV1(url(), options));
      return client;
    },
    '2.x': async () => {
      const client = new Client(info, { versionNegotiation: { mode: { pin: '2026-07-28' } } });
      await client.connect(new StreamableHTTPClientTransport(url(), options));
      return client;
    },
  };

  it.each(Object.entries(connectors))('of %s list and call the 12 tools', async (name, connect) => {
    const client = await connect();
    const called = new Set<string>();
    const use = async (tool: string, args: Record<string, unknown> = {}) => {
      const { content } = await client.callTool({ name: tool, arguments: args });
      called.add(tool);
      return JSON.parse((content as { text: string }[])[0]!.text);
    };

    const { tools } = await client.listTools();
    expect(tools.map((tool) => tool.name)).toEqual(TOOLS);
    const hinted = (hint: 'readOnlyHint' | 'destructiveHint') =>
      tools.filter(({ annotations }) => annotations?.[hint]).map((tool) => tool.name);
    expect(hinted('readOnlyHint')).toEqual(TOOLS.slice(0, 7));
    expect(hinted('destructiveHint')).toEqual(TOOLS.slice(9));

    const project = await use('pg_create_project', { name, project_type: 'api_gateway' });
    const project_uuid = project.uuid;
    const token = await use('pg_create_token', { project_uuid, name });
    await use('pg_rotate_token', { token_id: token.id });
    await use('pg_revoke_token', { token_id: token.id });
    expect((await use('pg_list_tokens', { project_uuid })).items).toMatchObject([
      { is_active: false },
    ]);
    expect(await use('pg_get_project', { project_uuid })).toMatchObject({ name, tokens_count: 1 });
    const [{ uuid: endpoint_uuid }] = (await use('pg_list_endpoints', { project_uuid: DESK }))
      .items;
    await use('pg_set_endpoint_active', { endpoint_uuid, is_active: true });
    for (const tool of [
      'pg_list_projects',
      'pg_list_credentials',
      'pg_gateway_stats',
      'pg_recent_audit',
    ]) {
      await use(tool);
    }
    await eventually(async () => {
      const { items } = await use('pg_recent_audit', { project_uuid });
      expect(items.at(-1)).toMatchObject({ event: 'control_plane.project.created', target: name });
    });
    expect([...called].sort()).toEqual([...TOOLS].sort());
    await client.close();
  });
});

describe('the tools', () => {
  it.each([
    [DESK, 'ai_endpoints', [{ name: 'Digest', slug: 'digest', is_active: true }]],
    [VENDORS, 'api_gateway_endpoints', [{ name: 'Invoices', slug: 'invoices', is_active: true }]],
    [TOOLBOX, 'mcp_servers', [{ name: 'Wiki', prefix: 'wiki', is_active: true }]],
    [CHAT, 'none', []],
  ])('list what the project %s serves as %s', async (project_uuid, kind, items) => {
    expect(await call('pg_list_endpoints', { project_uuid })).toMatchObject({ kind, items });
  });

  it("list the organization's credentials, and count no management call as traffic", async () => {
    expect((await call('pg_list_credentials')).items).toMatchObject([
      { id: expect.any(Number), name: 'Main', provider_key: 'openai', is_active: true },
    ]);
    expect(await call('pg_gateway_stats')).toEqual({
      window_hours: 24,
      requests: 0,
      errors: 0,
      error_rate_pct: 0,
      avg_latency_ms: 0,
      total_tokens: 0,
    });
  });

  it('make changes that hold at once, each on record once, however often it is sent', async () => {
    const minted = await call('pg_create_token', {
      project_uuid: DESK,
      name: 'App',
      scopes: ['models'],
      env: 'test',
    });
    expect(minted).toEqual({
      id: expect.any(Number),
      name: 'App',
      plaintext: expect.stringMatching(/^pg_test_[0-9a-f]{64}$/),
      prefix: `${minted.plaintext.slice(0, 12)}…`,
      scopes: ['models'],
      env: 'test',
      warning: 'Store this plaintext now — it will not be shown again.',
    });
    expect(await statusOf(minted.plaintext)).toBe(200);

    const token_id = minted.id;
    const rotated = await call('pg_rotate_token', { token_id });
    expect(Object.keys(rotated)).toEqual(['id', 'name', 'plaintext', 'prefix', 'warning']);
    expect([await statusOf(minted.plaintext), await statusOf(rotated.plaintext)]).toEqual([
      401, 200,
    ]);

    const [{ uuid }] = (await call('pg_list_endpoints', { project_uuid: DESK })).items;
    for (let sent = 0; sent < 2; sent++) {
      expect(await call('pg_revoke_token', { token_id })).toEqual({
        id: token_id,
        is_active: false,
      });
      const toggled = await call('pg_set_endpoint_active', {
        endpoint_uuid: uuid,
        is_active: false,
      });
      expect(toggled).toEqual({ uuid, name: 'Digest', is_active: false });
    }
    expect(await statusOf(rotated.plaintext)).toBe(401);

    await eventually(async () => {
      const { items } = await call('pg_recent_audit', { project_uuid: DESK, limit: 100 });
      expect(
        items.filter(({ event }: { event: string }) => event.startsWith('control_plane.')),
      ).toMatchObject([
        { event: 'control_plane.endpoint.deactivated', severity: 'warn', target: 'Digest' },
        { event: 'control_plane.token.revoked', severity: 'warn', target: 'App' },
        { event: 'control_plane.token.rotated' },
        { event: 'control_plane.token.created' },
      ]);
    });
  });

  it('hand on a cursor past 10,000 rows, in a block of its own for the bare list of projects', async () => {
    await gateway.sql(`INSERT INTO projects (uuid, organization_id, name, project_type)
      SELECT gen_random_uuid(), id, n, 'ai_wrapper' FROM organizations, generate_series(1, 10000) n
      WHERE name = 'Acme'`);
    const { result } = await rpc('tools/call', { name: 'pg_list_projects' }, OUTSIDER);
    const [projects, { next_cursor: cursor }] = result.content.map(({ text }) => JSON.parse(text));
    expect(projects).toHaveLength(10_000);
    expect(await call('pg_list_projects', { cursor }, OUTSIDER)).toHaveLength(1);
  });
});

describe('a refusal', () => {
  const errorOf = async (name: string, args: unknown, token = ROOT) =>
    (await rpc('tools/call', { name, arguments: args }, token)).error;
  const invalid = (text: string) => ({ code: -32602, message: expect.stringContaining(text) });

  it.each(BAD_CALLS)('of %s with %j is -32602 and names the cause', async (name, args, cause) => {
    expect(await errorOf(name, args)).toMatchObject(invalid(cause));
  });

  it("treats another organization's objects as unknown", async () => {
    const theirs = { project_uuid: FOREIGN };
    const [token] = (await call('pg_list_tokens', theirs, OUTSIDER)).items;
    const [endpoint] = (await call('pg_list_endpoints', theirs, OUTSIDER)).items;
    const errors = await Promise.all([
      ...['get_project', 'list_endpoints', 'list_tokens', 'gateway_stats', 'recent_audit'].map(
        (name) => errorOf(`pg_${name}`, theirs),
      ),
      errorOf('pg_create_token', { ...theirs, name: 'x' }),
      errorOf('pg_rotate_token', { token_id: token.id }),
      errorOf('pg_revoke_token', { token_id: token.id }),
      errorOf('pg_set_endpoint_active', { endpoint_uuid: endpoint.uuid, is_active: false }),
    ]);
    expect(errors).toEqual(Array(9).fill(invalid('not found')));
  });

  it('keeps a token from revoking itself', async () => {
    const [root] = (await call('pg_list_tokens', { project_uuid: CHAT })).items;
    expect(await errorOf('pg_revoke_token', { token_id: root.id })).toEqual(invalid('itself'));
  });

  it('holds a token to its allowed_tools, in the list and in a call', async () => {
    const { result } = await rpc('tools/list', undefined, READER);
    expect(result.tools.map(({ name }) => name)).toEqual(
      TOOLS.filter((name) => name.includes('_list_')),
    );
    expect(await errorOf('pg_gateway_stats', {}, READER)).toEqual(invalid('Unknown tool'));
  });

  it('keeps its HTTP form where it comes before JSON-RPC', async () => {
    const body = { jsonrpc: '2.0', id: 1, method: 'tools/list' };
    expect(await gateway.request('POST', PATH, { token: CHATTER, body })).toMatchObject({
      status: 403,
      body: { ok: false, error: "Missing required scope: 'admin'. Token has: chat." },
    });
    const from = async (origin: string) =>
      (await gateway.request('POST', PATH, { token: ROOT, body, headers: { origin } })).status;
    expect([await from('https://other.test'), await from(gateway.url)]).toEqual([403, 200]);
    for (const method of ['GET', 'DELETE']) {
      const { status, headers } = await gateway.request(method, PATH, { token: ROOT });
      expect([status, headers.get('allow')]).toEqual([405, 'POST']);
    }
  });
});
