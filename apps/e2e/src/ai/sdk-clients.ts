import Anthropic from '@anthropic-ai/sdk';
import OpenAI from 'openai';
import { TOKEN } from './test-wrapper';

export interface Question {
  model: string;
  stream: boolean;
  text?: string;
  tools?: string[];
}

/** What a program sees of an answer, in the same terms for each SDK. */
export interface Turn {
  text: string;
  calls: { id: string; name: string; arguments: unknown }[];
  finish: string;
  usage: { prompt: number; completion: number; cached: number };
  /** The next turn, with this result for each call. Of a call it sends only id, name and arguments. */
  answerCalls(result: string, model?: string): Promise<Turn>;
}

export type Client = (url: string, question: Question) => Promise<Turn>;

const SCHEMA = { type: 'object' as const, properties: { city: { type: 'string' } } };

export function openAi(url: string): OpenAI {
  return new OpenAI({ baseURL: `${url}/v1`, apiKey: TOKEN, maxRetries: 0 });
}

export function anthropic(url: string): Anthropic {
  return new Anthropic({ baseURL: url, apiKey: TOKEN, maxRetries: 0 });
}

async function chat(
  url: string,
  question: Question,
  later: OpenAI.ChatCompletionMessageParam[] = [],
): Promise<Turn> {
  const { completions } = openAi(url).chat;
  const request = {
    model: question.model,
    messages: [{ role: 'user' as const, content: question.text ?? 'Hello' }, ...later],
    tools: question.tools?.map((name) => ({
      type: 'function' as const,
      function: { name, parameters: SCHEMA },
    })),
  };
  const { choices, usage } = await (question.stream
    ? completions
        .stream({ ...request, stream_options: { include_usage: true } })
        .finalChatCompletion()
    : completions.create(request));

  const message: OpenAI.ChatCompletionMessage | undefined = choices[0]?.message;
  const tool_calls = (message?.tool_calls ?? []).flatMap((call) => {
    if (call.type !== 'function') return [];
    const { name, arguments: input } = call.function;
    return { id: call.id, type: call.type, function: { name, arguments: input } };
  });
  return {
    text: message?.content ?? '',
    calls: tool_calls.map(({ id, function: called }) => parsed(id, called)),
    finish: choices[0]?.finish_reason ?? '',
    usage: {
      prompt: usage?.prompt_tokens ?? NaN,
      completion: usage?.completion_tokens ?? NaN,
      cached: usage?.prompt_tokens_details?.cached_tokens ?? 0,
    },
    answerCalls: (content, model = question.model) =>
      chat(url, { ...question, model }, [
        { role: 'assistant', content: message?.content, tool_calls },
        ...tool_calls.map(({ id }) => ({ role: 'tool' as const, tool_call_id: id, content })),
      ]),
  };
}

async function responses(
  url: string,
  question: Question,
  later: OpenAI.Responses.ResponseInputItem[] = [],
): Promise<Turn> {
  const api = openAi(url).responses;
  const request = {
    model: question.model,
    input: [{ role: 'user' as const, content: question.text ?? 'Hello' }, ...later],
    tools: question.tools?.map((name) => ({
      type: 'function' as const,
      name,
      parameters: SCHEMA,
      strict: false,
    })),
  };
  const { output, usage, status }: OpenAI.Responses.Response = await (question.stream
    ? api.stream(request).finalResponse()
    : api.create(request));

  const calls = output
    .filter((item) => item.type === 'function_call')
    .map(({ type, call_id, name, arguments: input }) => ({
      type,
      call_id,
      name,
      arguments: input,
    }));
  const parts = output.flatMap((item) => (item.type === 'message' ? item.content : []));
  const details: { cached_tokens: number } | undefined = usage?.input_tokens_details;
  const finished = calls.length > 0 ? 'tool_calls' : 'stop';
  return {
    text: parts.map((part) => (part.type === 'output_text' ? part.text : '')).join(''),
    calls: calls.map((call) => parsed(call.call_id, call)),
    finish: status === 'completed' ? finished : 'length',
    usage: {
      prompt: usage?.input_tokens ?? NaN,
      completion: usage?.output_tokens ?? NaN,
      cached: details?.cached_tokens ?? 0,
    },
    answerCalls: (output, model = question.model) =>
      responses(url, { ...question, model }, [
        ...calls,
        ...calls.map(({ call_id }) => ({ type: 'function_call_output' as const, call_id, output })),
      ]),
  };
}

const FINISHES: Record<string, string> = {
  end_turn: 'stop',
  stop_sequence: 'stop',
  tool_use: 'tool_calls',
  max_tokens: 'length',
};

async function messages(
  url: string,
  question: Question,
  later: Anthropic.MessageParam[] = [],
): Promise<Turn> {
  const api = anthropic(url).messages;
  const request = {
    model: question.model,
    max_tokens: 1000,
    messages: [{ role: 'user' as const, content: question.text ?? 'Hello' }, ...later],
    tools: question.tools?.map((name) => ({ name, input_schema: SCHEMA })),
  };
  const { content, usage, stop_reason }: Anthropic.Message = await (question.stream
    ? api.stream(request).finalMessage()
    : api.create(request));

  const calls = content
    .filter((block) => block.type === 'tool_use')
    .map(({ type, id, name, input }) => ({ type, id, name, input }));
  const cached = usage.cache_read_input_tokens ?? 0;
  return {
    text: content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
    calls: calls.map(({ id, name, input }) => ({ id, name, arguments: input })),
    finish: FINISHES[stop_reason ?? ''] ?? String(stop_reason),
    usage: {
      prompt: usage.input_tokens + cached + (usage.cache_creation_input_tokens ?? 0),
      completion: usage.output_tokens,
      cached,
    },
    answerCalls: (content, model = question.model) =>
      messages(url, { ...question, model }, [
        { role: 'assistant', content: calls },
        {
          role: 'user',
          content: calls.map(({ id }) => ({ type: 'tool_result', tool_use_id: id, content })),
        },
      ]),
  };
}

function parsed(id: string, call: { name: string; arguments: string }): Turn['calls'][number] {
  return { id, name: call.name, arguments: JSON.parse(call.arguments) };
}

/** The official SDKs, with only their base URL and key changed. */
export const CLIENTS = { chat, responses, messages } satisfies Record<string, Client>;
