import type { LanguageModelV3CallOptions, LanguageModelV3FunctionTool } from '@ai-sdk/provider';
import type { Tool, Wishes } from './translator';
import type { Dropped } from './dropped';
import type { PromptRules } from './sdk/sdk-provider';

export type CallSettings = Omit<LanguageModelV3CallOptions, 'prompt'>;

/** The wishes that the SDK has common words for. Each provider adds the rest in its own. */
export function commonSettings(wishes: Wishes, rules: PromptRules, dropped: Dropped): CallSettings {
  const tools: LanguageModelV3FunctionTool[] = [];
  for (const tool of wishes.tools ?? []) {
    if (typeof tool === 'string') dropped.add(`tools.${tool}`);
    else tools.push(functionTool(tool, rules, dropped));
  }
  const json = wishes.responseFormat;
  return {
    maxOutputTokens: wishes.maxOutputTokens ?? undefined,
    temperature: wishes.temperature ?? undefined,
    topP: wishes.topP ?? undefined,
    topK: wishes.topK ?? undefined,
    presencePenalty: wishes.presencePenalty ?? undefined,
    frequencyPenalty: wishes.frequencyPenalty ?? undefined,
    stopSequences: wishes.stopSequences ?? undefined,
    seed: wishes.seed ?? undefined,
    ...(tools.length > 0 && { tools, toolChoice: wishes.toolChoice ?? undefined }),
    ...(json && {
      responseFormat: {
        type: 'json',
        schema: json.schema ?? undefined,
        name: json.name ?? undefined,
        description: json.description ?? undefined,
      },
    }),
  };
}

function functionTool(
  tool: Tool,
  rules: PromptRules,
  dropped: Dropped,
): LanguageModelV3FunctionTool {
  const cache = tool.cache_control && rules.cachesTools && rules.cacheOptions?.(tool.cache_control);
  if (tool.cache_control && !cache) dropped.add('tools.cache_control');
  return {
    type: 'function',
    name: tool.name,
    description: tool.description ?? undefined,
    inputSchema: { type: 'object', properties: {}, ...tool.parameters },
    strict: tool.strict === true ? true : undefined,
    providerOptions: cache ?? undefined,
  };
}
