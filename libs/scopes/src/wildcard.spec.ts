import fc from 'fast-check';
import { isAllowed, matchesWildcard } from './wildcard';

test('a pattern matches exactly what its regular expression would', () => {
  const textOf = (...units: string[]) =>
    fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  const property = fc.property(textOf('a', '.', '*'), textOf('a', 'b', '.'), (pattern, name) => {
    const expression = new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}$`);
    return matchesWildcard(pattern, name) === expression.test(name);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('no list allows everything, and an empty one nothing', () => {
  expect([isAllowed(null, 'a'), isAllowed([], 'a')]).toEqual([true, false]);
});
