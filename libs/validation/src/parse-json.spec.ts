import fc from 'fast-check';
import { JsonError, MAX_JSON_DEPTH, parseJson } from './parse-json';

const seeded = { seed: 1, numRuns: 300 };
const BOM = '\uFEFF';

test('any JSON reads the same in UTF-8 and UTF-16, with or without a mark', () => {
  const property = fc.property(fc.json({ stringUnit: 'grapheme' }), (json) => {
    const utf16 = () => Buffer.from(BOM + json, 'utf16le');
    for (const bytes of [Buffer.from(json), Buffer.from(BOM + json), utf16(), utf16().swap16()]) {
      expect(parseJson(bytes)).toEqual(JSON.parse(json));
    }
  });
  fc.assert(property, seeded);
});

test('only real nesting counts toward the limit, whatever the strings hold', () => {
  const tricky = fc.string({
    unit: fc.constantFrom('[', '{', ']', '"', '\\'),
    maxLength: 300,
    size: 'max',
  });
  const property = fc.property(tricky, (text) => {
    const nest = (depth: number) =>
      `[${JSON.stringify(text)},`.repeat(depth) + '0' + ']'.repeat(depth);
    expect(() => parseJson(nest(MAX_JSON_DEPTH))).not.toThrow();
    expect(() => parseJson(nest(MAX_JSON_DEPTH + 1))).toThrow('more than 128 levels');
  });
  fc.assert(property, { ...seeded, numRuns: 100 });
});

test('an error never quotes the text, which may hold a secret', () => {
  const json = '{"key": "canary-123", "more": [1, true, "canary-123"]}';
  const property = fc.property(
    fc.nat(json.length - 1),
    fc.constantFrom('', 'x', '"', '\n"', '}}'),
    (at, junk) => {
      const broken = () => parseJson(`${json.slice(0, at)}${junk}${json.slice(at + 1)}]`);
      expect(broken).toThrow(JsonError);
      expect(broken).not.toThrow(/canary|123/);
    },
  );
  fc.assert(property, seeded);
});
