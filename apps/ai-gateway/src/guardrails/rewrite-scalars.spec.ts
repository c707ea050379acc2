import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { rewriteScalars, type JsonPath } from './rewrite-scalars';

const SEEDED = { seed: 4, numRuns: 200 };
const jsonText = fc
  .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom('', '\t', ' \r'))
  .map(([value, indent]) => JSON.stringify(value, null, indent));

const valueAt = (root: unknown, path: JsonPath) =>
  path.reduce((value, step) => (value as Record<string, unknown>)[step], root);

describe('rewriteScalars', () => {
  it('shows every string and number at the path where a parser finds it', () => {
    const property = fc.property(jsonText, (text) => {
      let unseen = 0;
      const root: unknown = JSON.parse(text, (_key, value: unknown) => {
        if (typeof value === 'string' || typeof value === 'number') unseen++;
        return value;
      });
      const result = rewriteScalars(text, (value, kind, path) => {
        if (kind === 'key') expect(valueAt(root, path)).toBeDefined();
        else expect(valueAt(root, path)).toBe(kind === 'number' ? Number(value) : value);
        if (kind !== 'key') unseen--;
        return value;
      });
      expect([result, unseen]).toEqual([text, 0]);
    });
    fc.assert(property, SEEDED);
  });

  it('writes what is changed as JSON, in its place', () => {
    const property = fc.property(jsonText, fc.string({ unit: 'binary' }), (text, added) => {
      const result = rewriteScalars(text, (value, kind) =>
        kind === 'string' ? value + added : value,
      );
      expect(JSON.parse(result)).toEqual(
        JSON.parse(text, (_key, value: unknown) =>
          typeof value === 'string' ? value + added : value,
        ),
      );
    });
    fc.assert(property, SEEDED);
  });

  it('leaves all else as it was written, and sees behind a repeated key', () => {
    const written = (a: string) =>
      `{ "n": 9007199254740993, "e":"\\u00e9", "a": "${a}", "a":1.50 }`;
    expect(rewriteScalars(written('x'), (value) => (value === 'x' ? 'y' : value))).toBe(
      written('y'),
    );
  });
});
