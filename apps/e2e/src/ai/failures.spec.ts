import { eventually, freePort } from '@passgate/testing';
import { chatAnswer, chatChunk, claudeAnswer, refusal } from './provider-answers';
import { json, sse, stream } from './scripted-provider';
import { HELLO, SECRET, TestWrapper } from './test-wrapper';

const STATUSES = [408, 429, 500, 503, 401, 403];
const to = (credential: string, provider_model = 'm') => ({ credential, provider_model });
const spare = { failover: [to('anthropic', 'spare')] };

let wrapper: TestWrapper;
beforeAll(async () => {
  const nobody = `http://127.0.0.1:${await freePort()}/v1`;
  const key = { provider: 'openai', secret: SECRET };
  wrapper = await TestWrapper.start({
    env: { SSRF_ALLOWED_HOSTS: '127.0.0.1,localhost' },
    config: (url) => ({
      credentials: [
        { name: 'closed', ...key, base_url: nobody },
        { name: 'by-name', ...key, base_url: url.replace('127.0.0.1', 'localhost') },
        { name: 'off', ...key, base_url: url, is_active: false },
      ],
    }),
    project: {
      log_bodies: true,
      aliases: [
        ...['closed', 'by-name', 'off'].map((name) => ({ name, ...to(name) })),
        { name: 'closed-first', ...to('closed'), ...spare },
        { name: 'off-first', ...to('off'), ...spare },
        { name: 'claude-first', ...to('anthropic'), failover: [to('openai')] },
        ...[400, ...STATUSES].map((n) => ({ name: `on-${n}`, ...to('openai', `m${n}`), ...spare })),
      ],
    },
  });
});
afterAll(() => wrapper.stop());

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

  test('has nowhere to go when no credential is active', async () => {
    const error = 'Provider call failed: no credential for this model is active.';
    expect(await wrapper.chat('off')).toMatchObject({ status: 502, body: { error } });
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

test('with bodies logged, a secret that providers echo is in no answer, log or row', async () => {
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
  for (const place of [JSON.stringify(shown), JSON.stringify(rows)]) {
    expect(place).toContain('Your key is [REDACTED]');
    expect(place).not.toContain(SECRET);
  }
  expect(wrapper.gateway.logs).toContain('A target failed');
  expect(wrapper.gateway.logs).not.toMatch(new RegExp(`Your key is|${SECRET}`));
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
