import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { json, stream } from './scripted-provider';
import { CLIENTS } from './sdk-clients';
import { TestWrapper } from './test-wrapper';

const folder = process.env.PASSGATE_RECORDINGS;
const recordings = folder
  ? readFileSync(join(folder, 'providers.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
  : [];

function replay({ response, stream: isStream }, seed: number) {
  const bytes = response.body_base64
    ? Buffer.from(response.body_base64, 'base64')
    : Buffer.from(response.body);
  if (!isStream) return json(bytes.toString());
  const cuts = fc.sample(fc.noBias(fc.nat(bytes.length)), { seed, numRuns: 40 });
  return stream(bytes, { cuts, contentType: response.content_type });
}

if (!folder) {
  test.skip('recorded provider traffic: set PASSGATE_RECORDINGS to replay it', () => undefined);
} else {
  let wrapper: TestWrapper;
  beforeAll(async () => (wrapper = await TestWrapper.start()));
  afterAll(() => wrapper.stop());

  describe.each(Object.entries(CLIENTS))('through the %s SDK', (dialect, client) => {
    test.each(recordings)('$provider $name', async (recording) => {
      // OpenAI's recordings are of Chat Completions, and it would be asked for Responses itself.
      const asChatVendor = dialect === 'responses' && recording.provider === 'openai';
      const model = `${asChatVendor ? 'openai_compatible' : recording.provider}:${recording.model}`;
      wrapper.provider.will(replay(recording, recordings.indexOf(recording)));

      const turn = await client(wrapper.url, { model, stream: recording.stream });

      expect({
        text: turn.text,
        tool_calls: turn.calls.map(({ id, ...call }) => call),
        finish_reason: turn.finish,
        prompt_tokens: turn.usage.prompt,
        completion_tokens: turn.usage.completion,
        cached_tokens: turn.usage.cached,
      }).toEqual(recording.expect);
    });
  });

  describe('a request in its own dialect arrives with no field lost', () => {
    const routes = {
      openai: 'chat/completions',
      openrouter: 'chat/completions',
      anthropic: 'messages',
    };
    test.each(recordings.filter(({ provider }) => provider in routes))(
      '$provider $name',
      async (recording) => {
        const { provider, request } = recording;
        wrapper.provider.will(replay(recording, 1));
        const model = `${provider}:${request.model}`;

        const answer = await wrapper.post(routes[provider], { ...request, model });

        expect(answer.status).toBe(200);
        expect(wrapper.provider.last.json).toEqual(request);
      },
    );
  });
}
