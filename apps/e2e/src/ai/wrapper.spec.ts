import { eventually, freePort } from '@passgate/testing';
import { chatAnswer, chatChunk, claudeAnswer, DONE } from './provider-answers';
import { json, sse, stream } from './scripted-provider';
import { anthropic, CLIENTS } from './sdk-clients';
import { HELLO, SECRET, TestWrapper, TOKEN } from './test-wrapper';

const NARROW_TOKEN = `pg_live_${'n'.repeat(40)}`;
const STATUSES = [408, 429, 500, 503, 401, 403];
const to = (credential: string, provider_model = 'm') => ({ credential, provider_model });
const spare = { failover: [to('anthropic', 'spare')] };
const refusal = (status: number, message = 'No.', headers = {}) =>
  json({ error: { message, code: 'own_code' } }, status, headers);

let wrapper: TestWrapper;
beforeAll(async () => {
  const nobody = `http://127.0.0.1:${await freePort()}/v1`;
  const presets = { system_prompt: 'Be brief.', temperature: 0.5, top_p: 0.9, max_tokens: 50 };
  wrapper = await TestWrapper.start({
    env: { SSRF_ALLOWED_HOSTS: '127.0.0.1,localhost' },
    config: (url) => ({
      credentials: [
        { name: 'closed', provider: 'openai', secret: SECRET, base_url: nobody },
        {
          name: 'by-name',
          provider: 'openai',
          base_url: url.replace('127.0.0.1', 'localhost'),
          secret: SECRET,
        },
        { name: 'off', provider: 'openai', secret: SECRET, base_url: url, is_active: false },
      ],
      prices: [{ provider: 'openai', model: 'priced', input: 0.1, output: 0.2, cache_read: 0.01 }],
    }),
    project: {
      providers: ['openai', 'azure', 'anthropic', 'google', 'bedrock', 'mistral', 'echo'].map(
        (credential) => ({ credential }),
      ),
      aliases: [
        { name: 'fast', ...to('openai', 'real'), ...presets },
        { name: 'local', ...to('ollama'), ...presets },
        { name: 'claude', ...to('anthropic'), ...presets },
        {
          name: 'mixed',
          targets: ['a', 'b'].map((model) => ({ ...to('echo', model), weight: 1 })),
        },
        { name: 'closed', ...to('closed') },
        { name: 'by-name', ...to('by-name') },
        { name: 'off', ...to('off') },
        { name: 'closed-first', ...to('closed'), ...spare },
        { name: 'off-first', ...to('off'), ...spare },
        { name: 'claude-first', ...to('anthropic'), failover: [to('openai')] },
        ...[400, ...STATUSES].map((n) => ({ name: `on-${n}`, ...to('openai', `m${n}`), ...spare })),
      ],
      tokens: [
        { name: 'Test', scopes: ['chat'], token: TOKEN },
        {
          name: 'Few',
          scopes: ['chat'],
          token: NARROW_TOKEN,
          allowed_models: ['mixed', 'echo:a*'],
        },
      ],
    },
  });
});
afterAll(() => wrapper.stop());

describe('pass-through', () => {
  test('changes only the model, on the way in, and nothing on the way out', async () => {
    const rest = '"messages":[{"role":"user","content":"é"}],"seed":9007199254740993,"x":{"y":1.0}';
    const answer = '{"choices":[],"response":1,"err":2,"n":9007199254740993}';
    wrapper.provider.will(json(answer));

    const { text } = await wrapper.post('chat/completions', `\uFEFF{"model":"openai:a:b",${rest}}`);

    expect(wrapper.provider.last.body.toString()).toBe(`{"model":"a:b",${rest}}`);
    expect(text).toBe(answer);
  });

  test('carries a prompt and an answer of 1.2 MB', async () => {
    const content = 'é'.repeat(600_000);
    wrapper.provider.will(chatAnswer({ content }));
    const turn = await CLIENTS.chat(wrapper.url, {
      model: 'openai:m',
      stream: false,
      text: content,
    });
    expect(wrapper.provider.last.json.messages).toEqual([{ role: 'user', content }]);
    expect(turn.text).toBe(content);
  });

  test.each([
    ['openai', 'chat/completions', '/v1/chat/completions', { authorization: `Bearer ${SECRET}` }],
    ['azure', 'responses', '/openai/v1/responses', { 'api-key': SECRET }],
    ['anthropic', 'messages', '/v1/messages', { 'x-api-key': SECRET, 'anthropic-beta': 'b1' }],
    ['anthropic', 'chat/completions', '/v1/messages', { 'anthropic-beta': 'b1' }],
    ['google', 'messages', '/v1beta/models/m:generateContent', { 'x-goog-api-key': SECRET }],
    ['bedrock', 'messages', '/model/m/converse', { authorization: `Bearer ${SECRET}` }],
  ])('%s gets its own key for %s, and no token', async (provider, route, url, headers) => {
    wrapper.provider.will(refusal(400));
    const sent = {
      'x-api-key': TOKEN,
      'x-api-token': TOKEN,
      cookie: TOKEN,
      'anthropic-beta': 'b1',
    };
    const body = { model: `${provider}:m`, messages: HELLO };
    await wrapper.post(route, body, { headers: sent });

    expect(wrapper.provider.last).toMatchObject({ url, headers });
    expect(JSON.stringify(wrapper.provider.last.headers)).not.toContain(TOKEN);
  });
});

describe('the model', () => {
  test.each([
    ['nope', 404, "Model alias 'nope' not found."],
    ['a\0b', 404, "Model alias 'a\0b' not found."],
    ['groq:m', 400, "Provider 'groq' is not enabled in this project."],
    ['acme:m', 400, "Provider 'acme' is not enabled in this project."],
    ['google:../files', 400, "'model' must name one of the provider's models after 'google:'."],
    ['', 400, expect.stringContaining("'model' must be")],
    ['off', 502, 'Provider call failed: no credential for this model is active.'],
  ])('%j is refused with %i, and logged', async (model, status, error) => {
    wrapper.provider.will();
    const answer = await wrapper.chat(model);
    expect(answer).toMatchObject({ status, body: { ok: false, error } });
    expect(await wrapper.rowOf(answer)).toMatchObject({ status, prompt_tokens: 0 });
    expect(wrapper.provider.seen).toEqual([]);
  });

  test.each([
    ['mixed', 200],
    ['promptgate:mixed', 200],
    ['echo:anything', 200],
    ['echo:b', 403],
    ['fast', 403],
    ['nope', 403],
  ])('%s is %i for a token with allowed_models', async (model, status) => {
    expect(await wrapper.chat(model, {}, { token: NARROW_TOKEN })).toMatchObject({ status });
  });

  test('of an alias with weights is each of its targets in time', async () => {
    const models = new Set();
    for (let n = 0; n < 60 && models.size < 2; n++) {
      models.add((await wrapper.chat('mixed')).body.model);
    }
    expect(models).toEqual(new Set(['a', 'b']));
  });
});

test.each([
  [{ messages: [] }, "'messages' must be a non-empty array."],
  [{ stream: 'true' }, "'stream' must be true or false."],
  [{ max_tokens: '9' }, "'max_tokens' must be a whole number, 0 or more."],
])('%j is refused with the cause', async (members, error) => {
  expect(await wrapper.chat('echo:m', members)).toMatchObject({ status: 400, body: { error } });
});

describe('presets', () => {
  const system = { role: 'system', content: 'Be brief.' };
  const sampling = { temperature: 0.5, top_p: 0.9 };

  test.each([
    ['chat/completions', 'fast', { messages: [system, ...HELLO], max_completion_tokens: 50 }],
    ['chat/completions', 'local', { messages: [system, ...HELLO], max_tokens: 50 }],
    ['responses', 'fast', { instructions: 'Be brief.', max_output_tokens: 50 }],
    ['messages', 'claude', { system: 'Be brief.', max_tokens: 50 }],
  ])('fill in what a request to %s for %s leaves open', async (route, model, expected) => {
    wrapper.provider.will(refusal(400));
    await wrapper.post(route, { model, messages: HELLO });
    expect(wrapper.provider.last.json).toMatchObject({ ...sampling, ...expected });
  });

  test('give way to the request, zero included', async () => {
    const own = {
      messages: [{ role: 'developer', content: 'Mine' }],
      temperature: 0,
      max_tokens: 7,
    };
    wrapper.provider.will(chatAnswer());
    await wrapper.chat('promptgate:fast', own);
    expect(wrapper.provider.last.json).toEqual({ model: 'real', top_p: 0.9, ...own });
  });
});

test('a vendor gets the output limit under the name that it obeys', async () => {
  wrapper.provider.will(stream(sse(chatChunk('Hi', 'stop'), DONE)));
  await wrapper.chat('mistral:m', { max_completion_tokens: 20, stream: true });
  const expected = { model: 'm', messages: HELLO, stream: true, max_tokens: 20 };
  expect(wrapper.provider.last.json).toEqual(expected);
});

describe("a provider's refusal", () => {
  test.each([400, 404, 413, 422, 429])(
    '%i keeps its status, in the dialect asked',
    async (status) => {
      wrapper.provider.will(...Array(2).fill(refusal(status, 'No.', { 'retry-after': '7' })));
      const same = await wrapper.chat('openai:m');
      const other = await wrapper.post('messages', { model: 'openai:m', messages: HELLO });

      expect(same).toMatchObject({ status, body: { error: { message: 'No.', code: 'own_code' } } });
      expect(other).toMatchObject({ status, body: { type: 'error', error: { message: 'No.' } } });
      expect(other.headers.get('retry-after')).toBe('7');
      expect(await wrapper.rowOf(same)).toMatchObject({ status, error: 'No.', cost: '0' });
    },
  );

  describe.each(['openai:m', 'anthropic:m', 'google:m', 'bedrock:m'])('from %s', (model) => {
    test.each([
      ['a server error', refusal(500)],
      ['a redirect', json('', 302, { location: '/elsewhere' })],
      ['a page of HTML', json('<html>')],
      ['an empty object', json({})],
      ['an error under status 200', refusal(200)],
      ['a refused Gemini key', json({ error: { details: [{ reason: 'API_KEY_INVALID' }] } }, 400)],
    ])('%s is a 502', async (_what, script) => {
      wrapper.provider.will(script);
      const answer = await wrapper.chat(model);
      expect(answer.status).toBe(502);
      expect(answer.text).toContain('Provider call failed: ');
      expect(wrapper.provider.seen).toHaveLength(1);
    });
  });
});

describe('failover', () => {
  test.each(STATUSES)('takes the next target on %i, and lets the first rest', async (status) => {
    wrapper.provider.will(refusal(status), claudeAnswer(), claudeAnswer());
    const answers = [await wrapper.chat(`on-${status}`), await wrapper.chat(`on-${status}`)];

    expect(answers).toMatchObject(Array(2).fill({ body: { model: 'claude-answering' } }));
    const called = wrapper.provider.seen.map(({ json }) => json.model);
    expect(called).toEqual([`m${status}`, 'spare', 'spare']);
  });

  test.each(['closed-first', 'off-first'])('%s is answered by its second target', async (alias) => {
    wrapper.provider.will(claudeAnswer());
    const row = await wrapper.rowOf(await wrapper.chat(alias));
    expect(row).toMatchObject({ status: 200, target: alias, provider: 'anthropic' });
    expect(row).toMatchObject({ prompt_tokens: 10, usage_estimated: false });
  });

  test('does not repeat a request that the provider found wrong', async () => {
    wrapper.provider.will(refusal(400));
    expect(await wrapper.chat('on-400')).toMatchObject({ status: 400 });
    expect(wrapper.provider.seen).toHaveLength(1);
  });

  test('passes over a target for which the request cannot be translated', async () => {
    wrapper.provider.will(chatAnswer());
    expect(await wrapper.chat('claude-first', { n: 2 })).toMatchObject({ status: 200 });
    expect(wrapper.provider.seen).toMatchObject([{ json: { n: 2 } }]);
  });
});

describe('the cost', () => {
  const usage = {
    prompt_tokens: 1000,
    completion_tokens: 3,
    prompt_tokens_details: { cached_tokens: 900 },
  };

  test.each([
    ['priced', '0.0000196'],
    ['gpt-4o-mini', '0.0000843'],
    ['unheard-of', null],
  ])('of %s is %s', async (model, cost) => {
    wrapper.provider.will(chatAnswer(undefined, usage));
    const row = await wrapper.rowOf(await wrapper.chat(`openai:${model}`));
    expect(row).toMatchObject({ cost, cache_read_tokens: 900, request_body: null });
  });

  test('of embeddings is that of their input', async () => {
    wrapper.provider.will(json({ data: [], usage: { prompt_tokens: 7 } }));
    const answer = await wrapper.post('embeddings', { model: 'openai:priced', input: 'Hi' });
    expect(await wrapper.rowOf(answer)).toMatchObject({ cost: '0.0000007', prompt_tokens: 7 });
  });
});

describe('counting tokens', () => {
  const count = (model: string) =>
    anthropic(wrapper.url)
      .messages.countTokens({ model, messages: [{ role: 'user', content: 'x'.repeat(400) }] })
      .withResponse();

  test('asks Anthropic, and costs nothing', async () => {
    wrapper.provider.will(json({ input_tokens: 42 }));
    const { data, response } = await count('anthropic:claude-sonnet-4-5');
    expect(data).toEqual({ input_tokens: 42 });
    expect(await wrapper.rowOf(response)).toMatchObject({ prompt_tokens: 0, cost: '0' });
  });

  test('is an estimate, and says so, for any other provider', async () => {
    const { data, response } = await count('google:m');
    expect(data).toEqual({ input_tokens: 102 });
    expect(response.headers.get('x-passgate-estimated')).toBe('true');
  });
});

describe.each(Object.entries(CLIENTS))('echo, through the %s SDK', (_dialect, client) => {
  test.each([false, true])('repeats the last message, stream: %s', async (stream) => {
    const text = ' Say  this 🙂\nagain '.repeat(40);
    const turn = await client(wrapper.url, { model: 'echo:any', stream, text });
    expect(turn).toMatchObject({ text, finish: 'stop', usage: { completion: 220 } });
  });
});

test('with bodies logged, a secret that providers echo is in no answer, log or row', async () => {
  await wrapper.gateway.apply({
    projects: [{ name: 'Chat', project_type: 'ai_wrapper', log_bodies: true }],
  });
  const echoed = `Your key is ${SECRET}`;
  const failures = [200, 400, 401, 403, 429, 500].map((status) => refusal(status, echoed));
  const scripts = [
    ...failures,
    json(echoed, 500),
    json(`{"error":{"message":"${SECRET.replace('-', '\\u002d')}"}}`, 400),
    stream(sse({ type: 'error', error: { type: 'api_error', message: echoed } })),
    stream(sse(chatChunk(echoed), { error: { message: echoed } }), { cuts: [160, 165, 170] }),
    chatAnswer({ content: echoed }),
    claudeAnswer([{ type: 'text', text: echoed }]),
  ];
  const answers = [await wrapper.chat('closed')];
  for (const model of ['openai:m', 'anthropic:m', 'bedrock:m', 'on-500']) {
    for (const script of scripts) {
      for (const stream of [false, true]) {
        wrapper.provider.will(script, script);
        answers.push(await wrapper.chat(model, { stream }));
      }
    }
  }

  const ids = answers.map(({ headers }) => headers.get('x-request-id'));
  const query = 'SELECT * FROM request_logs WHERE request_id = ANY($1)';
  const rows = await eventually(async () => {
    const found = await wrapper.gateway.sql(query, [ids]);
    expect(found).toHaveLength(ids.length);
    return found;
  });
  const shown = answers.map(({ text, headers }) => [text, [...headers]]);
  for (const place of [JSON.stringify(shown), JSON.stringify(rows), wrapper.gateway.logs]) {
    expect(place).toContain('Your key is [REDACTED]');
    expect(place).not.toContain(SECRET);
  }
  expect(rows).toContainEqual(
    expect.objectContaining({
      request_body: expect.stringContaining('"content":"Hello"'),
      response_body: expect.stringContaining('"content":"Your key is [REDACTED]"'),
    }),
  );
});

describe('after a restart with a short timeout and fewer allowed hosts', () => {
  beforeAll(() =>
    wrapper.gateway.processes[0]!.restart({
      PASSGATE_PROVIDER_TIMEOUT_SECONDS: '1',
      SSRF_ALLOWED_HOSTS: 'localhost',
      PASSGATE_CONFIG: undefined,
    }),
  );

  test.each([
    ['before its head', () => undefined],
    ['mid-stream', stream(sse(chatChunk('Hi')), { then: 'stay' })],
  ])('a provider that falls silent %s is given up on', async (_when, script) => {
    wrapper.provider.will(script);
    const answer = await wrapper.chat('by-name', { stream: true });
    expect(answer.text).toContain('Provider call failed: the provider was silent for 1 s.');
    expect(await wrapper.rowOf(answer)).toMatchObject({ status: 502, usage_estimated: true });
  });

  test.each(['openai:m', 'anthropic:m'])('%s is no longer called', async (model) => {
    wrapper.provider.will();
    const body = { error: 'Upstream URL blocked by SSRF guard.' };
    expect(await wrapper.chat(model)).toMatchObject({ status: 422, body });
    expect(wrapper.provider.seen).toEqual([]);
  });
});
