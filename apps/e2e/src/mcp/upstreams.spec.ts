import type { ServerResponse } from 'node:http';
import { ListToolsResultSchema } from '@modelcontextprotocol/sdk/types.js';
import {
  eventually,
  freePort,
  startGateway,
  startHttpMock,
  type HttpMock,
  type TestGateway,
} from '@passgate/testing';
import { McpProject, rpc, toolCall } from './mcp-project';
import {
  said,
  sendEvent,
  sendJson,
  startScriptedServer,
  toolNamed,
  type Received,
  type ScriptedServer,
} from './scripted-server';

const SECRET = 'canary-123';
const LOOSE_TOOLS = [
  { name: 'bare', description: null },
  { name: 'loose', inputSchema: { properties: { any: true, none: false } } },
];

let gateway: TestGateway;
let faulty: ScriptedServer;
let paged: ScriptedServer;
let guarded: ScriptedServer;
let silent: HttpMock;
let issuer: HttpMock;
let validToken = 'access-token-1';

const project = new McpProject(() => gateway);
const ailing = new McpProject(() => gateway);
const [caller, patient, leaver] = [project.caller(), ailing.caller(), ailing.caller()];

function pause(response: ServerResponse, place: unknown): undefined {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  response.end(`id: ${String(place)}\nretry: 1\ndata: \n\n`);
}

type Fault = (request: Received, response: ServerResponse) => unknown;
const FAULTS: Record<string, [Fault, string]> = {
  html: [(_, response) => response.end('<html>'), 'sent a malformed answer'],
  empty: [(_, response) => response.end(), 'ended its answer with no response'],
  'other-id': [
    (_, response) => sendJson(response, { id: 'x', result: said('') }),
    'ended its answer with no response',
  ],
  'null-result': [
    ({ id }, response) => sendJson(response, { id, result: null }),
    'sent a malformed answer',
  ],
  'bad-content': [
    ({ id }, response) => sendJson(response, { id, result: { content: 7 } }),
    'sent a malformed result',
  ],
  'bad-error': [
    ({ id }, response) => sendJson(response, { id, error: 'No.' }),
    'sent a malformed answer',
  ],
  huge: [
    ({ id }, response) => sendJson(response, { id, result: said('x'.repeat(33 * 2 ** 20)) }),
    'sent a message of over 32 MiB',
  ],
  'forgets-midway': [(_, response) => pause(response, 'gone'), 'ended its answer with no response'],
  dies: [(_, response) => response.destroy(), 'is unreachable'],
  crashes: [(_, response) => response.writeHead(500).end(SECRET), 'answered with HTTP 500'],
  redirects: [
    (_, response) => response.writeHead(307, { location: silent.url }).end(),
    'answered with a redirect, which is never followed',
  ],
};

beforeAll(async () => {
  const handlers = {
    ...Object.fromEntries(
      Object.entries(FAULTS).map(([name, [fault]]) => [
        name,
        (request: Received, response: ServerResponse) => void fault(request, response),
      ]),
    ),
    tells: ({ id, headers: { authorization } }: Received, response: ServerResponse) => {
      const params = { level: 'error', data: authorization };
      sendEvent(response, { method: 'notifications/message', params });
      sendEvent(response, { id, error: { code: 1, message: authorization, data: authorization } });
      return void response.end();
    },
    pauses: ({ id }: Received, response: ServerResponse) => pause(response, id),
    resume: ({ headers }: Received, response: ServerResponse) => {
      const id = Number(headers['last-event-id']);
      if (Number.isNaN(id)) return void response.writeHead(404).end();
      sendEvent(response, { id, result: said('resumed') });
      return void response.end();
    },
    shows: ({ headers }: Received) => said(headers.authorization),
  };
  faulty = await startScriptedServer({ tools: ['fine', ...Object.keys(handlers)], handlers });
  paged = await startScriptedServer({
    handlers: {
      'tools/list': ({ params: { cursor } }) => ({
        tools: [toolNamed(cursor ? 'second' : 'first'), ...LOOSE_TOOLS, { name: 7 }, null],
        nextCursor: 'for-ever',
      }),
    },
  });
  guarded = await startScriptedServer({
    tools: ['shows'],
    handlers,
    admits: (authorization) => authorization === `Bearer ${validToken}`,
  });
  silent = await startHttpMock(() => undefined);
  issuer = await startHttpMock((_, response) => {
    sendJson(response, { access_token: validToken, token_type: 'Bearer', expires_in: 3600 });
  });

  const client = { grant: 'client_credentials', client_id: 'id', client_secret: 'unused' };
  const projects = [
    project.config({
      oauth_connections: [{ name: 'issuer', token_url: issuer.url, ...client }],
      mcp_servers: [
        { name: 'faulty', url: faulty.url, secret: SECRET },
        { name: 'paged', url: paged.url },
        { name: 'oauth', url: guarded.url, oauth_connection: 'issuer' },
        { name: 'locked', url: guarded.url, secret: SECRET },
      ],
    }),
    ailing.config({
      mcp_servers: [
        { name: 'silent', url: silent.url, timeout_seconds: 3600 },
        { name: 'slow', url: silent.url, timeout_seconds: 1 },
        { name: 'stopped', url: `http://127.0.0.1:${await freePort()}`, secret: SECRET },
        { name: 'healthy', url: faulty.url, allowed_tools: ['fine'] },
      ],
    }),
  ];
  gateway = await startGateway({ config: { projects } });
}, 180_000);

afterAll(() =>
  Promise.all([gateway, faulty, paged, guarded, silent, issuer].map((it) => it.stop())),
);

beforeEach(() => void (faulty.calls.length = 0));

test('a list follows cursors, cuts a loop and leaves out what is no tool', async () => {
  const names = (await caller.toolNames())?.filter((name) => name.startsWith('paged'));
  expect(names).toEqual(['paged__first', 'paged__bare', 'paged__loose', 'paged__second']);
  expect(paged.received.filter(({ method }) => method === 'tools/list')).toHaveLength(2);
});

test('a loosely written tool is listed in a form that the strictest client takes', async () => {
  const { tools } = ListToolsResultSchema.parse((await caller.post(rpc('tools/list'))).body.result);
  expect(tools).toContainEqual({
    name: 'paged__loose',
    inputSchema: { type: 'object', properties: { any: {}, none: { not: {} } } },
  });
});

test('a stopped and a silent server do not hide a healthy one', async () => {
  expect((await patient.call('healthy__fine')).result).toEqual(said('fine'));
  // The silent server has an hour for a call, and the list does not wait for that.
  expect(await patient.toolNames()).toEqual(['healthy__fine']);
  await eventually(() => expect(gateway.logs).toContain("'silent' did not give its list in time"));
  expect([(await patient.call('stopped__x')).error, (await patient.call('slow__x')).error]).toEqual(
    [
      { code: -32603, message: "MCP server 'stopped' is unreachable." },
      { code: -32603, message: "MCP server 'slow' did not answer within 1 s." },
    ],
  );
});

test('a caller that leaves during a handshake is on record as having left', async () => {
  const [leaving, before] = [new AbortController(), silent.requests.length];
  const call = leaver.post(toolCall('silent__x'), { signal: leaving.signal });
  await eventually(() => expect(silent.requests.length).toBeGreaterThan(before));
  leaving.abort();
  await expect(call).rejects.toThrow();
  expect(await leaver.logged(1)).toMatchObject([{ target: 'silent__x', status: 499 }]);
});

test.each([404, 400])('the next call works after a restart that makes it %i', async (status) => {
  await caller.call('faulty__fine');
  faulty.restart(status);
  expect((await caller.call('faulty__fine')).result).toEqual(said('fine'));
  expect(faulty.calls).toHaveLength(2);
});

test.each(Object.entries(FAULTS))(
  'the answer "%s" fails that call alone, which is not repeated',
  async (name, [, problem]) => {
    const { body } = await caller.post([toolCall(`faulty__${name}`), toolCall('faulty__fine')]);
    expect(body).toMatchObject([
      { error: { code: -32603, message: `MCP server 'faulty' ${problem}.` } },
      { result: said('fine') },
    ]);
    expect(faulty.calls.map(({ params }) => params.name)).toEqual([name, 'fine']);
  },
);

test('a stream that the server ends early is taken up again, and the call runs once', async () => {
  expect((await caller.call('faulty__pauses')).result).toEqual(said('resumed'));
  expect(faulty.calls).toHaveLength(1);
});

test('an OAuth token is sent, hidden, and replaced when the server refuses it', async () => {
  expect((await caller.call('oauth__shows')).result).toEqual(said('Bearer [REDACTED]'));
  validToken = 'access-token-2';
  // A token that was issued a moment ago is not given up, so this one is made older.
  await gateway.sql(`UPDATE oauth_tokens SET obtained_at = obtained_at - interval '1 minute'`);
  await caller.call('oauth__shows');
  expect((await caller.call('oauth__shows')).result).toEqual(said('Bearer [REDACTED]'));
  expect(guarded.calls.at(-1)?.headers.authorization).toBe('Bearer access-token-2');
});

test('a refused secret is an error that names the cause', async () => {
  expect((await caller.call('locked__shows')).error).toEqual({
    code: -32603,
    message: "MCP server 'locked' refused the gateway's credential with HTTP 401.",
  });
});

test("the server gets its secret and nothing of the caller's, and the secret goes nowhere else", async () => {
  const headers = { accept: 'text/event-stream', 'x-api-key': caller.token, cookie: 'a=b' };
  const { text } = await caller.post([toolCall('faulty__tells'), toolCall('faulty__shows')], {
    headers,
  });
  expect(text.match(/Bearer \[REDACTED\]/g)).toHaveLength(4);
  expect(faulty.calls[0]?.headers.authorization).toBe(`Bearer ${SECRET}`);
  expect(JSON.stringify(faulty.received)).not.toMatch(new RegExp(`${caller.token}|a=b`));

  await caller.post(rpc('tools/call', { name: 'the last' }));
  const rows = await eventually(async () => {
    const all = [...(await caller.logged(1)), ...(await patient.logged(0))];
    expect(all.map(({ target }) => target)).toContain('the last');
    return all;
  });
  expect(text + gateway.logs + JSON.stringify(rows)).not.toMatch(/canary-123|access-token-\d/);
});
