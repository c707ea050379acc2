import {
  eventually,
  startGateway,
  startHttpMock,
  type HttpMock,
  type TestGateway,
} from '@passgate/testing';
import { clearOfTheHour } from '../limits/limited-gateway';
import { McpProject, rpc, toolCall, type RpcAnswer } from './mcp-project';

let gateway: TestGateway;
let provider: HttpMock;
let closedCalls = 0;

const project = new McpProject(() => gateway, 'ai_gateway');
const [caller, batcher, leaver, stranded] = [
  project.caller(),
  project.caller(),
  project.caller(),
  project.caller(),
];
const limited = project.caller({ rate_limit_per_hour: 2 });
const unscoped = project.caller({ scopes: ['chat'] });
const restricted = {
  allowed_tools: project.caller({ allowed_tools: ['rep*'] }),
  endpoint_ids: project.caller({ endpoint_ids: ['repeat', 'hidden'] }),
  allowed_models: project.caller({ allowed_models: ['echo:plain'] }),
};

const CITY = { type: 'object', properties: { city: { type: 'string' } }, required: ['city'] };
const result = (text: unknown, isError = false) => ({ content: [{ type: 'text', text }], isError });

beforeAll(async () => {
  provider = await startHttpMock(({ body }, response) => {
    if (body.includes('wait')) response.on('close', () => closedCalls++);
    else response.writeHead(400).end('{"error":{"message":"Too long."}}');
  });
  const tool = { credential: 'echo', provider_model: 'echo', expose_as_mcp_tool: true };
  const guardrails = { keyword_blocklist: { enabled: true, words: ['forbidden'] } };
  const endpoints = [
    { ...tool, name: 'Repeat', provider_model: 'plain', prompt: 'A private prompt.', guardrails },
    { ...tool, name: 'Weather', description: 'The forecast.', input_schema: CITY },
    { ...tool, name: 'Remote', credential: 'remote' },
    { ...tool, name: 'Hidden', expose_as_mcp_tool: false },
    { ...tool, name: 'Off', is_active: false },
  ];
  gateway = await startGateway({
    processes: ['rest', ['ai-gateway']],
    config: {
      credentials: [
        { name: 'echo', provider: 'echo' },
        { name: 'remote', provider: 'openai', secret: 'canary-123', base_url: provider.url },
      ],
      projects: [project.config({ endpoints, cors_origins: ['https://app.example'] })],
    },
  });
}, 180_000);

afterAll(() => Promise.all([gateway.stop(), provider.stop()]));

test('each active, exposed endpoint is a tool, and its prompt stays private', async () => {
  const message = { properties: { message: { type: 'string' } }, required: ['message'] };
  expect((await caller.post(rpc('tools/list'))).body.result).toEqual({
    tools: [
      { name: 'remote', description: 'Remote', inputSchema: { type: 'object', ...message } },
      { name: 'repeat', description: 'Repeat', inputSchema: { type: 'object', ...message } },
      { name: 'weather', description: 'The forecast.', inputSchema: CITY },
    ],
  });
  for (const name of ['hidden', 'off', 'nothing']) {
    expect((await caller.call(name)).error).toEqual({
      code: -32602,
      message: `Unknown tool: ${name}`,
    });
  }
});

test.each([
  ['repeat', { message: 'Hi' }, result('Hi')],
  ['repeat', { messages: [{ role: 'user', content: 'Hi' }] }, result('Hi')],
  ['weather', { city: 'Oslo', stream: true }, result('{"city":"Oslo","stream":true}')],
  ['weather', { city: 1 }, result(expect.stringMatching(/^Validation failed: .*city/), true)],
  ['repeat', { message: 'Forbidden' }, result(expect.stringMatching(/^Request blocked/), true)],
  ['remote', { message: 'Hi' }, result(expect.stringContaining('Too long.'), true)],
])('%s with %j gives its answer, or the reason why not', async (name, input, expected) => {
  expect((await caller.call(name, input)).result).toEqual(expected);
});

test('a message of 1.2 MB passes both ways', async () => {
  const message = 'word '.repeat(240_000);
  const answer = await caller.call('repeat', { message });
  expect(JSON.stringify(answer.result) === JSON.stringify(result(message))).toBe(true);
});

test.each(Object.entries(restricted))('%s holds for listing and calling', async (_, holder) => {
  expect(await holder.toolNames()).toEqual(['repeat']);
  const batch = [toolCall('weather', { city: 'Oslo' }), toolCall('repeat', { message: 'Hi' }, 2)];
  expect((await holder.post(batch)).body).toMatchObject([
    { error: { code: -32602 } },
    { result: result('Hi') },
  ]);
});

test('a call counts once against a rate limit, and nothing else counts', async () => {
  await clearOfTheHour(20_000);
  await limited.post(rpc('initialize'));
  await limited.toolNames();
  const call = () => limited.post(toolCall('repeat', { message: 'Hi' }));
  const answers = [await call(), await call(), await call()];
  expect(answers.map(({ headers }) => headers.get('ratelimit-remaining'))).toEqual(['1', '0', '0']);
  expect(answers.map(({ body }) => body.result)).toEqual([
    result('Hi'),
    result('Hi'),
    result(expect.stringMatching(/^Rate limit exceeded\. Try again in \d+ s\.$/), true),
  ]);
});

test('each call has one record, which names the tool', async () => {
  const { headers } = await batcher.post<RpcAnswer[]>([
    toolCall('repeat', { message: 'Hi' }),
    toolCall('weather', { city: 'Oslo' }, 2),
    toolCall('zero', {}, 3),
  ]);
  await batcher.logged(3);
  await batcher.toolNames();
  expect(await batcher.logged(4)).toMatchObject([
    { kind: 'ai', target: 'repeat', status: 200, request_id: headers.get('x-request-id') },
    { kind: 'ai', target: 'weather', status: 200 },
    { kind: 'mcp', target: 'zero', status: 404 },
    { kind: 'mcp', target: null, status: 200 },
  ]);
});

test("a caller that leaves closes the provider's connection", async () => {
  const [leaving, before] = [new AbortController(), provider.requests.length];
  const call = leaver.post(toolCall('remote', { message: 'wait' }), { signal: leaving.signal });
  await eventually(() => expect(provider.requests).toHaveLength(before + 1));
  leaving.abort();
  await expect(call).rejects.toThrow();
  await eventually(() => expect(closedCalls).toBe(1));
  expect(await leaver.logged(1)).toMatchObject([{ kind: 'ai', target: 'remote', status: 499 }]);
});

test("the route needs the scope, a POST and one of the project's origins", async () => {
  const from = async (origin: string) =>
    (await caller.post(rpc('ping'), { headers: { origin } })).status;
  expect([await from('https://app.example'), await from('https://other.example')]).toEqual([
    200, 403,
  ]);
  expect(await unscoped.post(rpc('ping'))).toMatchObject({ status: 403, body: { ok: false } });
  for (const method of ['GET', 'DELETE']) {
    expect((await gateway.request(method, caller.url, { token: caller.token })).status).toBe(405);
  }
});

test('without ai-gateway, a call is an internal error and is still on record', async () => {
  await gateway.processes[1]?.kill();
  expect((await stranded.call('repeat', { message: 'Hi' })).error?.code).toBe(-32603);
  expect(await stranded.logged(1)).toMatchObject([{ kind: 'mcp', target: 'repeat', status: 503 }]);
});
