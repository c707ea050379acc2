import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { RE2JS } from 're2js';
import { expandedSize } from './pattern-size';

it('is never far below the size of the program that RE2 makes', () => {
  const { pattern } = fc.letrec<{ pattern: string; piece: string }>((tie) => ({
    pattern: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((all) => all.join('')),
    piece: fc
      .tuple(
        fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom('a', '[(]', '\\d'),
          tie('pattern').chain((inner) => fc.constantFrom(`(${inner})`, `(?:${inner}|b)\\Q\\E`)),
        ),
        fc.constantFrom('', '*', '{9}', '{0,7}', '{3,}'),
      )
      .map((parts) => parts.join('')),
  }));
  const property = fc.property(pattern, (source) => {
    expect(RE2JS.compile(source).programSize()).toBeLessThanOrEqual(2 * expandedSize(source) + 2);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

it('stays small for an ordinary pattern', () => {
  expect(expandedSize('\\b[A-Z]{2,4}-(\\d{3}-){2}\\d{4}\\b')).toBeLessThan(100);
});
