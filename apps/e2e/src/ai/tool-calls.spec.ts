import {
  bedrockAnswer,
  chatAnswer,
  chatChunk,
  claudeAnswer,
  claudeEvents,
  claudeText,
  claudeTool,
  DONE,
  geminiAnswer,
  geminiChunk,
} from './provider-answers';
import { json, sse, stream } from './scripted-provider';
import { anthropic, CLIENTS, openAi } from './sdk-clients';
import { BEDROCK, CLAUDE, sendThrough } from './send-through';
import { eventsOf, HELLO, TestWrapper } from './test-wrapper';

const SIGNATURE = `c2ln+/${'A'.repeat(300)}==`;

let wrapper: TestWrapper;
beforeAll(async () => (wrapper = await TestWrapper.start()));
afterAll(() => wrapper.stop());

const send = (route: string, model: string, members: object) =>
  sendThrough(wrapper, route, model, members);
const functionCall = (name: string, more = {}) => ({ functionCall: { name, args: {} }, ...more });

describe('streamed tool calls', () => {
  test.each([
    [CLAUDE, claudeEvents([claudeText('Hm'), claudeTool('a', 'x', '{}'), claudeTool('b', 'y')])],
    [
      'google:m',
      [
        geminiChunk([functionCall('x')]),
        geminiChunk([functionCall('y')]),
        geminiChunk([{ text: '' }], 'STOP'),
      ],
    ],
    [
      'openai:m',
      [
        chatChunk({ tool_calls: [{ index: 0, id: 'a', function: { name: 'x', arguments: '' } }] }),
        chatChunk({ tool_calls: [{ index: 1, id: 'b', function: { name: 'y' } }] }, 'tool_calls'),
        DONE,
      ],
    ],
  ])('from %s have indexes 0 and 1, distinct ids, and {} once', async (model, events) => {
    wrapper.provider.will(stream(sse(...events)));
    const chunks = eventsOf(await wrapper.chat(model, { stream: true })).slice(0, -1);
    const deltas = chunks.flatMap(({ choices }) => choices[0].delta.tool_calls ?? []);
    const argumentsOf = (index: number) =>
      deltas.map((call) => (call.index === index ? call.function.arguments : '')).join('');

    const opening = deltas.filter(({ id }) => id);
    expect(opening.map(({ index }) => index)).toEqual([0, 1]);
    expect(opening[0].id).not.toBe(opening[1].id);
    expect([argumentsOf(0), argumentsOf(1)]).toEqual(['{}', '{}']);
    expect(chunks.at(-1).choices[0].finish_reason).toBe('tool_calls');
  });
});

describe.each(Object.entries(CLIENTS))('for the %s SDK', (dialect, client) => {
  const tools = ['x'];

  test('a whole call that comes without arguments has {}', async () => {
    const tool_calls = [{ id: 'a', type: 'function', function: { name: 'x' } }];
    wrapper.provider.will(chatAnswer({ tool_calls }));
    const { calls } = await client(wrapper.url, { model: 'groq:m', stream: false, tools });
    expect(calls).toEqual([{ id: 'a', name: 'x', arguments: {} }]);
  });

  describe.each([false, true])('with stream: %s', (isStream) => {
    const gemini = (...parts: object[]) =>
      isStream ? stream(sse(geminiChunk(parts, 'STOP'))) : geminiAnswer(parts);
    const signedGeminiTurn = () => {
      wrapper.provider.will(gemini(functionCall('x', { thoughtSignature: SIGNATURE })));
      return client(wrapper.url, { model: 'google:gemini-3-pro', stream: isStream, tools });
    };

    test("Gemini gets its thought signature back from the call's id alone", async () => {
      const turn = await signedGeminiTurn();
      wrapper.provider.will(gemini({ text: 'Done' }));
      await turn.answerCalls('ok');
      const { contents } = wrapper.provider.last.json;
      expect(contents[1].parts).toMatchObject([{ thoughtSignature: SIGNATURE }]);
    });

    test.each(['openai:m', CLAUDE])('a Gemini turn goes on at %s with short ids', async (model) => {
      const turn = await signedGeminiTurn();
      wrapper.provider.will(json({ error: { message: 'Seen' } }, 400));
      await expect(turn.answerCalls('ok', model)).rejects.toThrow('Seen');

      const sent = wrapper.provider.last.body.toString();
      const ids = [...sent.matchAll(/"\w*id":"([^"]*)"/g)].map(([, id]) => id);
      expect(ids).toEqual([expect.stringMatching(/^[\w-]{1,40}$/), ids[0]]);
      expect(sent).not.toContain(SIGNATURE);
    });

    // Messages pass through to Anthropic, where the client itself returns the thinking.
    if (dialect === 'messages') return;
    test("Claude gets its signed and redacted thinking back from the call's id alone", async () => {
      const thinking = { type: 'thinking', thinking: 'Let me see. ', signature: SIGNATURE };
      const redacted = { type: 'redacted_thinking', data: 'opaque' };
      const streamed = [
        { type: 'thinking', thinking: '' },
        { type: 'thinking_delta', thinking: thinking.thinking },
        { type: 'signature_delta', signature: SIGNATURE },
      ];
      const script = isStream
        ? stream(
            sse(...claudeEvents([streamed, [redacted], claudeText('So'), claudeTool('a', 'x')])),
          )
        : claudeAnswer([thinking, redacted, { type: 'text', text: 'So' }, ...claudeTool('a', 'x')]);
      wrapper.provider.will(script, script);

      await (
        await client(wrapper.url, { model: CLAUDE, stream: isStream, tools })
      ).answerCalls('ok');

      const { content } = wrapper.provider.last.json.messages[1];
      expect(content.slice(0, 2)).toEqual([thinking, redacted]);
      expect(content.at(-1)).toMatchObject({ type: 'tool_use', id: 'a', input: {} });
    });
  });
});

describe('reasoning that a client sends back whole', () => {
  const reasoningContent = { reasoningText: { text: 'Let me see.', signature: SIGNATURE } };
  const signedTurn = bedrockAnswer([
    { reasoningContent },
    { toolUse: { toolUseId: 'a', name: 'x', input: {} } },
  ]);
  const schema = { type: 'object' } as const;

  test('reaches Bedrock once, from Messages', async () => {
    const request = { max_tokens: 99, tools: [{ name: 'x', input_schema: schema }] };
    wrapper.provider.will(signedTurn);
    const { content } = await anthropic(wrapper.url).messages.create({
      ...request,
      model: BEDROCK,
      messages: HELLO,
    });
    expect(content[0]).toEqual({ type: 'thinking', thinking: 'Let me see.', signature: SIGNATURE });

    const result = { type: 'tool_result', tool_use_id: content[1].id, content: 'ok' };
    const messages = [
      ...HELLO,
      { role: 'assistant', content },
      { role: 'user', content: [result] },
    ];
    const { got } = await send('messages', BEDROCK, { ...request, messages });
    expect(got.messages[1].content).toMatchObject([{ reasoningContent }, { toolUse: {} }]);
  });

  test('reaches Bedrock once, from Responses, and never reaches OpenAI', async () => {
    const tools = [{ type: 'function' as const, name: 'x', parameters: schema, strict: false }];
    wrapper.provider.will(signedTurn);
    const { output } = await openAi(wrapper.url).responses.create({ model: BEDROCK, input: 'Hi' });
    const result = { type: 'function_call_output', call_id: output[1].call_id, output: 'ok' };
    const input = [...HELLO, ...output, result];

    const { got, dropped } = await send('responses', BEDROCK, { input, tools });
    expect(got.messages[1].content).toMatchObject([{ reasoningContent }, { toolUse: {} }]);
    expect(dropped).toEqual([]);

    await wrapper.post('responses', { model: 'openai:m', input });
    expect(wrapper.provider.last.json.input).toMatchObject([
      {},
      { call_id: 'a' },
      { call_id: 'a' },
    ]);
  });

  test("does not reach Anthropic if another provider's model wrote it", async () => {
    wrapper.provider.will(chatAnswer({ content: 'Yes', reasoning_content: 'Let me see.' }));
    const { body } = await wrapper.post('messages', { model: 'deepseek:m', messages: HELLO });
    expect(body.content).toMatchObject([{ thinking: 'Let me see.' }, { text: 'Yes' }]);

    const messages = [...HELLO, { role: 'assistant', content: body.content }, ...HELLO];
    const { got } = await send('messages', CLAUDE, { messages });
    expect(got.messages[1].content).toEqual([{ type: 'text', text: 'Yes' }]);
  });
});
