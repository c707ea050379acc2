import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { Bus, readJson, toJsonBytes } from '@passgate/bus';
import { AiTraffic, type EndpointHead } from '@passgate/contracts';
import { Log } from '@passgate/telemetry';
import { startGateway, type TestGateway } from '@passgate/testing';
import OpenAI from 'openai';
import { startMockModels, type MockModels } from './mock-models';
import { configOf, endpointOn, TestProject, user } from './test-project';

const TICKET = {
  type: 'object',
  properties: { title: { type: 'string', maxLength: 10 }, stream: { type: 'string' } },
  required: ['title'],
  additionalProperties: false,
};
const SHORT = { properties: { message: { pattern: '^(a+)+$' } }, additionalProperties: false };
const TOOLS = [{ type: 'function', function: { name: 'weather', parameters: { type: 'object' } } }];

/** Each level tries the next one twice: 2⁴⁰ steps for any message. */
const DOUBLING = {
  properties: { message: { $ref: '#/$defs/0' } },
  $defs: Object.fromEntries(
    Array.from({ length: 41 }, (_, level) => {
      const next = { $ref: `#/$defs/${level + 1}` };
      return [level, level === 40 ? { type: 'string' } : { allOf: [next, next] }];
    }),
  ),
};

let gateway: TestGateway;
let provider: MockModels;
const project = new TestProject(() => gateway, {
  project_type: 'ai_gateway',
  endpoints: [
    endpointOn('parrot', 'plain'),
    endpointOn('parrot', 'off', { is_active: false }),
    endpointOn('parrot', 'summarize', {
      prompt: 'Be brief.',
      user_prompt_template: 'Sum up: {{input}}!',
      temperature: 0,
      top_p: 0.5,
      max_output_tokens: 200,
    }),
    endpointOn('parrot', 'unstreamed', { streaming_enabled: false }),
    endpointOn('parrot', 'short', { input_schema: SHORT }),
    endpointOn('parrot', 'ticket', { input_schema: TICKET, expose_as_mcp_tool: true }),
    endpointOn('parrot', 'tool', { expose_as_mcp_tool: true, session_ttl_seconds: 60 }),
    endpointOn('parrot', 'shaped', { output_schema: TICKET }),
    endpointOn('parrot', 'doubling', { input_schema: DOUBLING }),
    endpointOn('parrot', 'capped', { prompt: 'x'.repeat(40), usage_hard_limit_tokens: 50 }),
    endpointOn('busy', 'busy'),
    endpointOn('silent', 'slow', { timeout_seconds: 1 }),
    endpointOn('broken', 'spare', {
      failover: [{ credential: 'openai', provider_model: 'parrot' }],
    }),
    endpointOn('claude', 'claude', { credential: 'anthropic', prompt: 'Be brief.' }),
  ],
});

beforeAll(async () => {
  provider = await startMockModels();
  gateway = await startGateway({ config: configOf(provider.url, [project]) });
});
beforeEach(() => void provider.requests.splice(0));
afterAll(() => Promise.all([gateway.stop(), provider.stop()]));

const refusal = (status: number, error: string) => ({ status, body: { ok: false, error } });

describe('an endpoint', () => {
  it.each([
    ['/summarize', { message: '$& {{input}}' }],
    ['/chat/completions', { endpoint: 'summarize', messages: [user('$& {{input}}')] }],
  ])('answers at %s with its prompts, and expands nothing in the input', async (path, body) => {
    const answer = await project.post(path, body);

    expect(answer.body).toEqual({
      ok: true,
      id: 'chatcmpl-1',
      model: 'parrot',
      content: 'Sum up: $& {{input}}!',
      finish_reason: 'stop',
      tool_calls: null,
      usage: { prompt_tokens: 10, completion_tokens: 100, total_tokens: 110 },
      meta: { request_id: answer.headers.get('x-request-id') },
    });
    const messages = [{ role: 'system', content: 'Be brief.' }, user('Sum up: $& {{input}}!')];
    expect(provider.sent()).toEqual([
      { model: 'parrot', messages, temperature: 0, top_p: 0.5, max_completion_tokens: 200 },
    ]);
    const target_id = await project.endpointUuid('summarize');
    expect(await project.logged(answer)).toMatchObject({ target: 'summarize', target_id });
  });

  it('lets no caller replace its settings, and names what it left out', async () => {
    const body = { message: 'hi', model: 'dear', temperature: 2 };
    const { headers } = await project.post('/summarize', body);
    expect(provider.sent()).toMatchObject([{ model: 'parrot', temperature: 0 }]);
    expect(headers.get('x-passgate-dropped')).toBe('model, temperature');
  });

  it('reaches a provider of another dialect', async () => {
    await project.post('/claude', { message: 'hi' });
    expect(provider.requests[0]?.url).toBe('/messages');
    expect(provider.sent()).toMatchObject([{ system: [{ text: 'Be brief.' }] }]);
  });

  it.each(['foo', 'off', 'a\0b'])('is 404 under the slug %j', async (endpoint) => {
    expect(await project.post('/chat/completions', { endpoint, message: 'hi' })).toMatchObject(
      refusal(404, `Endpoint '${endpoint}' not found or inactive.`),
    );
  });

  it.each([
    ['/chat/completions', { message: 'hi' }, "'endpoint'"],
    ['/plain', {}, "'message' or 'messages'"],
    ['/plain', { message: 7 }, "'message'"],
    ['/plain', { messages: [] }, "'messages'"],
    ['/plain', { messages: [user('hi'), { role: 'user' }] }, "'messages.1.content'"],
    ['/plain', { message: 'hi', stream: 'true' }, "'stream'"],
  ])('names the fault in %s %j', async (path, body, field) => {
    const answer = await project.post(path, body);
    expect([answer.status, answer.body.error]).toEqual([422, expect.stringContaining(field)]);
  });

  it('refuses more than 10,000 messages', async () => {
    const { body } = await project.post('/plain', { messages: Array(10_001).fill(user('hi')) });
    expect(body.error).toBe("Validation failed: 'messages' must not have more than 10000 items.");
  });

  it('gives tool calls parsed, and takes them back in that form', async () => {
    const { body } = await project.post('/plain', { message: 'Rain?', tools: TOOLS });
    expect(body.tool_calls).toEqual([
      { id: 'call_1', name: 'weather', arguments: { city: 'Oslo' } },
    ]);

    const called = { role: 'assistant', content: body.content, tool_calls: body.tool_calls };
    const result = { role: 'tool', tool_call_id: 'call_1', content: 'Dry.' };
    await project.post('/plain', { messages: [user('Rain?'), called, result], tools: TOOLS });
    expect(provider.sent()[1]?.messages?.[1]).toMatchObject({
      tool_calls: [
        { type: 'function', function: { name: 'weather', arguments: '{"city":"Oslo"}' } },
      ],
    });
  });

  it("streams chunks that OpenAI's SDK reads", async () => {
    const client = new OpenAI({ baseURL: project.url(''), apiKey: project.token });
    const messages = [{ role: 'user', content: 'Hello' } as const];
    const request = {
      model: '',
      endpoint: 'plain',
      messages,
      stream_options: { include_usage: true },
    };
    expect(await client.chat.completions.stream(request).finalChatCompletion()).toMatchObject({
      choices: [{ message: { content: 'Hello' } }],
      usage: { total_tokens: 110 },
    });
  });

  it.each(['/unstreamed', '/shaped'])('answers a stream at %s with plain JSON', async (path) => {
    const { body } = await project.post(path, { message: '{"title":"a"}', stream: true });
    expect(body.content).toBe('{"title":"a"}');
  });

  it("fails over, times out, and keeps a provider's 429", async () => {
    const paths = ['/spare', '/slow', '/busy'];
    expect(
      await Promise.all(paths.map((path) => project.post(path, { message: 'hi' }))),
    ).toMatchObject([
      { status: 200, body: { model: 'parrot' } },
      refusal(502, 'Provider call failed: the provider was silent for 1 s.'),
      refusal(429, 'Provider call failed: I am busy.'),
    ]);
  });

  it('refuses a prompt, its own included, that is estimated past its cap', async () => {
    expect((await project.post('/capped', { message: 'x'.repeat(100) })).status).toBe(200);
    expect(await project.post('/capped', { message: 'x'.repeat(160) })).toMatchObject(
      refusal(422, "The prompt is estimated at 55 tokens, and this endpoint's cap is 50."),
    );
  });

  it("obeys a token's endpoint_ids, and its allowed_models also in failover", async () => {
    const one = await project.mint({ endpoint_ids: [await project.endpointUuid('plain')] });
    const broken = await project.mint({ allowed_models: ['openai:broken'] });
    const status = async (path: string, { token }: typeof one) =>
      (await project.post(path, { message: 'hi' }, token)).status;

    expect([await status('/summarize', one), await status('/plain', broken)]).toEqual([403, 403]);
    expect([await status('/plain', one), await status('/spare', broken)]).toEqual([200, 502]);
    expect(provider.sent().map(({ model }) => model)).toEqual(['parrot', 'broken']);
  });
});

describe('schemas', () => {
  it('check the input without its delivery members, and a pattern in linear time', async () => {
    const body = { endpoint: 'short', message: 'aaa', stream: false };
    expect((await project.post('/chat/completions', body)).status).toBe(200);
    expect(await project.post('/short', { message: `${'a'.repeat(5000)}!` })).toMatchObject(
      refusal(422, 'Validation failed: the input at /message must match pattern "^(a+)+$".'),
    );
    expect(provider.requests).toHaveLength(1);
  });

  it('turn an input that has no message into one', async () => {
    expect((await project.post('/ticket', { title: 'Help' })).body.content).toBe(
      '{"title":"Help"}',
    );
  });

  it('pass an answer in a code fence as bare JSON, and charge for one that fails', async () => {
    const fenced = await project.post('/shaped', { message: '```json\n{"title":"a"}\n```' });
    expect(fenced.body.content).toBe('{"title":"a"}');
    expect(await project.post('/shaped', { message: 'Sure!' })).toMatchObject(
      refusal(502, "Validation failed: the model's answer is not JSON."),
    );
    const wrong = await project.post('/shaped', { message: '{}' });
    expect(wrong.body.error).toContain("must have required property 'title'");
    expect(await project.logged(wrong)).toMatchObject({ status: 502, completion_tokens: 100 });
  });

  it('that would never finish are cut off, while the replica keeps serving', async () => {
    let isPending = true;
    const hostile = project
      .postOnce('/doubling', { message: 'hi' })
      .finally(() => (isPending = false));
    for (let served = 0; served < 3; served++) await project.post('/plain', { message: 'hi' });
    expect(isPending).toBe(true);

    expect(await hostile).toMatchObject(
      refusal(422, 'Validation failed: the input took too long to check against the schema.'),
    );
    expect((await project.post('/ticket', { title: 'Help' })).status).toBe(200);
  });
});

describe('a call as an MCP tool', () => {
  let bus: Bus;
  beforeAll(async () => {
    const nats = { servers: [new URL(gateway.nats.url)] };
    bus = new Bus({ nats, name: 'test', log: Log.create('test', 'error') });
    await bus.connected;
  });
  afterAll(() => bus.close());

  async function callTool(slug: string, input: object) {
    const [owners] = await gateway.sql<Pick<EndpointHead, 'token' | 'project' | 'organization'>>(
      `SELECT to_json(t) AS token, to_json(p) AS project, to_json(o) AS organization
         FROM api_tokens t JOIN projects p ON p.id = project_id
         JOIN organizations o ON o.id = organization_id WHERE t.name = 'Root'`,
    );
    const head: EndpointHead = {
      ...owners!,
      ...{ requestId: randomUUID(), startedAt: Date.now(), ip: '127.0.0.1', userAgent: null },
      ...{ method: 'POST', url: '/mcp', headers: [], params: { slug }, isToolCall: true },
    };
    return readJson((await bus.exchange(AiTraffic.endpoint, head, toJsonBytes(input)).answer).body);
  }

  it('has its arguments checked against the schema, whatever they are called', async () => {
    const input = { title: 'Help', stream: 'sales' };
    expect(await callTool('ticket', input)).toMatchObject({ content: JSON.stringify(input) });
    await expect(callTool('ticket', { title: 'a', session_id: 'b' })).rejects.toThrow(
      "('session_id')",
    );
  });

  it('uses a message as given, with no stream and no session', async () => {
    const answer = await callTool('tool', { message: 'hi', stream: true });
    expect(answer).toMatchObject({ content: 'hi' });
    expect(answer).not.toHaveProperty('meta.session_id');
  });

  it('does not find an endpoint that is not exposed', async () => {
    await expect(callTool('plain', { message: 'hi' })).rejects.toMatchObject({ code: 'not_found' });
  });
});
