import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { FORMATS } from './formats';

const COLUMNS = ['text', 'number'];
const asCsv = (text: string) =>
  parse(FORMATS.csv.opening(COLUMNS) + FORMATS.csv.rows([{ text, number: -1 }], COLUMNS));

it.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t1', '\r1', '  =1', '＝1'])(
  'keeps %j from running in a spreadsheet',
  (text) => expect(asCsv(text)[1]).toEqual([`'${text}`, '-1']),
);

it('keeps any other text as it is, in its own cell and line', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'a,;"\'\r\n\t\\=é𝄞 ') }).map((it) => `a${it}`);
  fc.assert(
    fc.property(texts, (text) => {
      expect(asCsv(text)).toEqual([COLUMNS, [text, '-1']]);
      const [line, ...rest] = FORMATS.jsonl.rows([{ text }], COLUMNS).split('\n');
      expect([JSON.parse(line!), rest]).toEqual([{ text }, ['']]);
    }),
    { seed: 1 },
  );
});
