import type { Translator } from '../../translation/translator';
import { readMessages } from './read-messages';
import { MessagesWriter, writeMessages } from './write-messages';

export const translator: Translator = {
  names: {
    maxOutputTokens: 'max_tokens',
    parallelToolCalls: 'tool_choice.disable_parallel_tool_use',
    responseFormat: 'output_config.format',
    reasoning: 'thinking',
    user: 'metadata.user_id',
  },
  read: readMessages,
  writeWhole: writeMessages,
  streamWriter: () => new MessagesWriter(),
};
