import { afterAll, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import { eventually, startGateway, type TestGateway } from '@passgate/testing';
import { startMockModels, type MockModels } from './mock-models';
import { configOf, endpointOn, TestProject, user, WRAPPER } from './test-project';

const ON = { enabled: true };
const MAIL = 'pat@example.com';
const MASK = '[E-Mail REDACTED]';
const KEY = `sk-${'canary42'.repeat(5)}`;
const listing = (word: string) => ({ keyword_blocklist: { ...ON, words: [word] } });
const matching = (pattern: string) => ({
  pii_filter: { ...ON, custom_patterns: [{ label: 'Badge', pattern }] },
});

let gateway: TestGateway;
let provider: MockModels;
const wrapper = new TestProject(() => gateway, {
  ...WRAPPER,
  log_bodies: true,
  guardrails: { pii_filter: ON, prompt_injection: ON, content_length: { ...ON, max: 40_000_000 } },
});
const project = new TestProject(() => gateway, {
  project_type: 'ai_gateway',
  guardrails: listing('beta'),
  endpoints: [
    endpointOn('parrot', 'plain', { prompt: 'Never say beta.' }),
    endpointOn('parrot', 'own', {
      guardrails: { ...listing('gamma'), secret_scanner: { enabled: false } },
    }),
    endpointOn('parrot', 'edited'),
    endpointOn('parrot', 'badges', {
      guardrails: matching('B-\\d+'),
      input_schema: { properties: { mail: { format: 'email' } } },
      session_ttl_seconds: 60,
    }),
    // Each match of `a` is certain only once `a*b` has failed at the end of the text.
    endpointOn('parrot', 'hostile', { guardrails: matching('a*b|a') }),
  ],
});

beforeAll(async () => {
  provider = await startMockModels();
  const organizations = [
    { name: 'Default', guardrails: { ...listing('alpha'), secret_scanner: ON } },
  ];
  gateway = await startGateway({
    config: configOf(provider.url, [wrapper, project], { organizations }),
  });
});
beforeEach(() => void provider.requests.splice(0));
afterAll(() => Promise.all([gateway.stop(), provider.stop()]));

const messagesWith = (text: string) => ({
  system: [{ type: 'text', text }],
  messages: [
    { role: 'assistant', content: [{ type: 'tool_use', id: 'a', name: 'f', input: { to: text } }] },
    user([{ type: 'tool_result', tool_use_id: 'a', content: [{ type: 'text', text }] }]),
  ],
});

const DIALECTS: [path: string, provider: string, body: (text: string) => object][] = [
  [
    '/chat/completions',
    'openai',
    (text) => ({
      messages: [
        user([{ type: 'text', text }]),
        {
          role: 'assistant',
          tool_calls: [{ id: 'a', function: { name: 'f', arguments: `{"to": "\\n${text}"}` } }],
        },
        { role: 'tool', tool_call_id: 'a', content: text },
      ],
      tools: [{ type: 'function', function: { name: 'f', description: text } }],
      user: text,
    }),
  ],
  [
    '/responses',
    'openai',
    (text) => ({
      instructions: text,
      input: [
        { type: 'function_call', call_id: 'a', name: 'f', arguments: JSON.stringify({ to: text }) },
        { type: 'function_call_output', call_id: 'a', output: text },
      ],
    }),
  ],
  ['/messages', 'anthropic', (text) => ({ ...messagesWith(text), max_tokens: 10 })],
  ['/messages/count_tokens', 'anthropic', messagesWith],
  ['/embeddings', 'openai', (text) => ({ input: ['first', text] })],
];

describe.each(DIALECTS)('at /v1%s', (path, vendor, bodyWith) => {
  const written = (model: string, text: string) =>
    `{"model":"${model}","new":{ "n": 9007199254740993, "é": "\\u00e9" },${JSON.stringify(bodyWith(text)).slice(1)}`;

  it('a mask changes the text, in every place, and no other byte', async () => {
    expect((await wrapper.post(`/v1${path}`, written(`${vendor}:parrot`, MAIL))).status).toBe(200);
    expect(provider.requests.map(({ body }) => body.toString())).toEqual([written('parrot', MASK)]);
  });

  it('a block keeps the request from the provider', async () => {
    expect(await wrapper.post(`/v1${path}`, written(`${vendor}:parrot`, KEY))).toMatchObject({
      status: 422,
      body: { ok: false, error: 'Request blocked: it contains a secret (API Key).' },
    });
    expect(provider.requests).toEqual([]);
  });
});

const chat = (content: string, model = 'openai:parrot') =>
  wrapper.post('/v1/chat/completions', { model, messages: [user(content)] });
const statuses = (path: string, messages: string[]) =>
  Promise.all(messages.map(async (message) => (await project.post(path, { message })).status));

describe('guardrails', () => {
  it('mask a request that is translated', async () => {
    await chat(MAIL, 'anthropic:parrot');
    expect(provider.sent()).toMatchObject([{ messages: [user([{ text: MASK }])] }]);
  });

  it('put a block on record, and no value that they found', async () => {
    const [blocked, masked] = [await chat(KEY), await chat(MAIL)];
    const rows = [await wrapper.logged(blocked), await wrapper.logged(masked)];
    expect(rows).toMatchObject([{ status: 422 }, { request_body: expect.stringContaining(MASK) }]);

    const entries = await eventually(async () => {
      const sql = "SELECT * FROM audit_logs WHERE metadata->>'request_id' = $1";
      const found = await gateway.sql(sql, [blocked.headers.get('x-request-id')]);
      expect(found).toMatchObject([
        { event: 'guardrail.blocked', metadata: { guardrail: 'secret_scanner' } },
      ]);
      return found;
    });
    expect(JSON.stringify([rows, entries]) + gateway.logs).not.toMatch(/canary|pat@/);
  });

  it('are inherited, and a lower level replaces a whole rule', async () => {
    const texts = ['alpha', 'beta', 'gamma', KEY];
    expect((await chat('alpha')).status).toBe(422);
    expect(await statuses('/plain', texts)).toEqual([200, 422, 200, 422]);
    expect(await statuses('/own', texts)).toEqual([200, 200, 422, 200]);
  });

  it('apply from the moment that their change is answered', async () => {
    expect(await statuses('/edited', ['delta'])).toEqual([200]);
    const path = `/admin/endpoints/${await project.endpointUuid('edited')}`;
    await project.manage('PUT', path, { guardrails: listing('delta') });
    expect(await statuses('/edited', ['delta'])).toEqual([422]);
  });

  it('mask structured input after its schema has seen it whole, and before a session stores it', async () => {
    const { body } = await project.post('/badges', { mail: MAIL, id: 'B-17' });
    expect(JSON.parse(body.content)).toEqual({ mail: MASK, id: '[Badge REDACTED]' });
    const stored = JSON.stringify(await gateway.sql('SELECT messages FROM session_turns'));
    expect([stored.includes(MASK), stored.includes(MAIL)]).toEqual([true, false]);
  });

  it('refuse a text on which a pattern would never finish, while the replica keeps serving', async () => {
    let isPending = true;
    const hostile = project
      .postOnce('/hostile', { message: 'a'.repeat(200_000) })
      .finally(() => (isPending = false));
    for (let served = 0; served < 3; served++) expect((await chat('hi')).status).toBe(200);
    expect(isPending).toBe(true);

    expect((await hostile).body.error).toBe(
      'Request blocked: the guardrails took too long to check it.',
    );
    expect((await project.post('/hostile', { message: 'xaby' })).body.content).toBe(
      'x[Badge REDACTED]y',
    );
  });

  it('refuse on save a pattern that would take long to compile', async () => {
    const path = `/admin/endpoints/${await project.endpointUuid('edited')}`;
    const guardrails = matching(`(${'a'.repeat(900)}){1000}`);
    await expect(project.manage('PUT', path, { guardrails })).rejects.toThrow('written out');
  });

  it('read a 30 MB prompt to its end', async () => {
    const runs = ['Some ordinary words, 12 of them. ', 'sk-', 'eyJ', '1', ' '];
    const filler = runs.map((run) => run.repeat(6_000_000 / run.length)).join('\n');
    expect((await chat(filler + MAIL)).status).toBe(200);
    expect(provider.sent()[0]?.messages?.[0]?.content === filler + MASK).toBe(true);
  });
});
