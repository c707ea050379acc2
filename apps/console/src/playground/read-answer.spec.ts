import fc from 'fast-check';
import { readAnswer } from './read-answer';

const event = (payload: object) => `data: ${JSON.stringify(payload)}\n\n`;
const delta = (content: string) => event({ choices: [{ delta: { content } }] });

async function textOf(stream: string, bytesPerPiece = Infinity) {
  const bytes = Buffer.from(stream);
  const body = new ReadableStream({
    start(controller) {
      for (let at = 0; at < bytes.length; at += bytesPerPiece) {
        controller.enqueue(bytes.subarray(at, at + bytesPerPiece));
      }
      controller.close();
    },
  });
  const response = new Response(body, { headers: { 'content-type': 'text/event-stream' } });
  let text = '';
  for await (const piece of readAnswer(response)) text += piece.text;
  return text;
}

it('reads the same text however the bytes were cut', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: 'grapheme' }), { maxLength: 5 }),
      fc.integer({ min: 1, max: 40 }),
      async (parts, size) => {
        const stream = `${parts.map(delta).join('')}data: [DONE]\n\n`;
        expect(await textOf(stream, size)).toBe(parts.join(''));
      },
    ),
    { seed: 9, numRuns: 40 },
  ));

it('takes neither a cut nor an error for an end', async () => {
  await expect(textOf(delta('Half'))).rejects.toThrow('cut off');
  await expect(textOf(event({ error: { message: 'Overloaded' } }))).rejects.toThrow('Overloaded');
});

it('reads the whole answer of an endpoint that does not stream', async () => {
  const answer = Response.json({ model: 'm', content: 'All', usage: { total_tokens: 3 } });
  const { value } = await readAnswer(answer).next();
  expect(value).toEqual({ text: 'All', model: 'm', totalTokens: 3 });
});
