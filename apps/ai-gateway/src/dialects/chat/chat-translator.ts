import type { Translator } from '../../translation/translator';
import { asksForUsage } from './chat-events';
import { readChat } from './read-chat';
import { ChatWriter, writeChat } from './write-chat';

export const translator: Translator = {
  names: { maxOutputTokens: 'max_tokens', stopSequences: 'stop', reasoning: 'reasoning_effort' },
  read: readChat,
  writeWhole: writeChat,
  streamWriter: (body) => new ChatWriter(asksForUsage(body)),
};
