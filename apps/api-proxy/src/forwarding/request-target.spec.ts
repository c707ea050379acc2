import fc from 'fast-check';
import { pathAfter, readTarget } from './request-target';

const seeded = { seed: 1, numRuns: 500 };
const dot = fc.constantFrom('.', '%2e', '%2E', '%252e', '%%32%65', '%u002e', '%c0%ae');
const separator = fc.constantFrom('/', '\\', '%2f', '%5C', '%252F', '%c0%af');
const ordinary = fc.constantFrom(
  'a',
  'a..b',
  '...',
  '.a',
  'a.',
  '',
  '%7C',
  '%ff',
  '%',
  'a%2Fb',
  ';x',
);

test('a dot segment is refused in any encoding, wherever it stands', () => {
  const ending = fc.oneof(fc.constantFrom('', '/x', ';a/x', '%00', '%20', '?q'), separator);
  const dots = fc.array(dot, { minLength: 1, maxLength: 2 });
  const property = fc.property(
    fc.array(ordinary),
    separator,
    dots,
    ending,
    (before, slash, parts, end) => {
      const url = `/${before.join('/')}/a${slash}${parts.join('')}${end}`;
      expect(() => readTarget(url)).toThrow('dot segment');
    },
  );
  fc.assert(property, seeded);
});

test('any other path and query are kept byte for byte', () => {
  const queries = fc.constantFrom('', '?', '?a=../b&c=%2e%2e', '??');
  const property = fc.property(fc.array(ordinary), queries, (segments, query) => {
    const rest = segments.map((segment) => `/${segment}`).join('');
    const target = readTarget(`/api/p/proxy/s${rest}${query}`);
    expect([pathAfter(target.path, 4), target.query]).toEqual([rest, query]);
  });
  fc.assert(property, seeded);
});

test('a path that never stops decoding is refused', () => {
  expect(() => readTarget(`/%${'25'.repeat(10_000)}2e`)).toThrow('too many times');
});
