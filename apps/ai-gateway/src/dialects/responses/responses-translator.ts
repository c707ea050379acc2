import type { Translator } from '../../translation/translator';
import { readResponses } from './read-responses';
import { ResponsesWriter, writeResponses } from './write-responses';

export const translator: Translator = {
  names: { responseFormat: 'text.format' },
  read: readResponses,
  writeWhole: writeResponses,
  streamWriter: (body) => new ResponsesWriter(body),
};
