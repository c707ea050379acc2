import { json, type Script } from './scripted-provider';

export const DONE = 'data: [DONE]\n\n';

export function chatAnswer(message: object = { content: 'Hello' }, usage?: object): Script {
  return json({
    id: 'chatcmpl-1',
    object: 'chat.completion',
    model: 'answering-model',
    choices: [{ index: 0, message: { role: 'assistant', ...message }, finish_reason: 'stop' }],
    usage: usage ?? { prompt_tokens: 10, completion_tokens: 5, total_tokens: 15 },
  });
}

export function chatChunk(delta: object | string, finish: string | null = null): object {
  const full = typeof delta === 'string' ? { role: 'assistant', content: delta } : delta;
  return { ...usageChunk(), choices: [{ index: 0, delta: full, finish_reason: finish }] };
}

export function usageChunk(prompt_tokens?: number, completion_tokens?: number): object {
  const usage = prompt_tokens === undefined ? null : { prompt_tokens, completion_tokens };
  const head = { id: 'chatcmpl-1', object: 'chat.completion.chunk', model: 'answering-model' };
  return { ...head, choices: [], usage };
}

const CLAUDE_USAGE = { input_tokens: 10, output_tokens: 5 };
const CLAUDE_HEAD = { id: 'msg_1', type: 'message', role: 'assistant', model: 'claude-answering' };

export function claudeAnswer(
  content: object[] = [{ type: 'text', text: 'Hello' }],
  usage: object = CLAUDE_USAGE,
): Script {
  return json({ ...CLAUDE_HEAD, content, stop_reason: 'end_turn', stop_sequence: null, usage });
}

/** Each block is what starts it, followed by its deltas. */
export function claudeEvents(
  blocks: object[][],
  stop_reason = 'end_turn',
  usage: Record<string, unknown> = CLAUDE_USAGE,
): object[] {
  const message = { ...CLAUDE_HEAD, content: [], usage: { ...usage, output_tokens: 1 } };
  return [
    { type: 'message_start', message },
    ...blocks.flatMap(([content_block, ...deltas], index) => [
      { type: 'content_block_start', index, content_block },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ]),
    {
      type: 'message_delta',
      delta: { stop_reason, stop_sequence: null },
      usage: { output_tokens: usage.output_tokens },
    },
    { type: 'message_stop' },
  ];
}

export function claudeText(...texts: string[]): object[] {
  return [{ type: 'text', text: '' }, ...texts.map((text) => ({ type: 'text_delta', text }))];
}

export function claudeTool(id: string, name: string, ...pieces: string[]): object[] {
  const deltas = pieces.map((partial_json) => ({ type: 'input_json_delta', partial_json }));
  return [{ type: 'tool_use', id, name, input: {} }, ...deltas];
}

export function geminiChunk(parts: object[], finishReason?: string, usage: object = {}): object {
  return {
    candidates: [{ content: { role: 'model', parts }, finishReason }],
    usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 5, ...usage },
    modelVersion: 'gemini-answering',
  };
}

export function geminiAnswer(parts: object[] = [{ text: 'Hello' }], usage: object = {}): Script {
  return json(geminiChunk(parts, 'STOP', usage));
}

export function bedrockAnswer(content: object[] = [{ text: 'Hello' }]): Script {
  return json({
    output: { message: { role: 'assistant', content } },
    stopReason: 'end_turn',
    usage: { inputTokens: 10, outputTokens: 5, totalTokens: 15 },
  });
}

export function refusal(status: number, message = 'No.', headers = {}): Script {
  return json({ error: { message, code: 'own_code' } }, status, headers);
}
