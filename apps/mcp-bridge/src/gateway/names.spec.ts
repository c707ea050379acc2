import fc from 'fast-check';
import { prefixIn, publicName } from './names';

const PREFIXES = new Set(['', 'a', '_a', 'a_b', 'p'.repeat(32)]);
const ownName = fc
  .array(fc.constantFrom('a', 'b', '_', '__', 'p'.repeat(32), 'x'.repeat(29)), { minLength: 1 })
  .map((parts) => parts.join(''));

test('names are distinct, fit 64 characters and lead back to their server', () => {
  const property = fc.property(fc.uniqueArray(ownName, { minLength: 20 }), (ownNames) => {
    const names = [...PREFIXES].flatMap((prefix) =>
      ownNames.map((own) => ({ prefix, name: publicName(prefix, own, PREFIXES) })),
    );
    expect(new Set(names.map(({ name }) => name)).size).toBe(names.length);
    expect(names.filter(({ name }) => name.length > 64)).toEqual([]);
    expect(names.filter(({ name, prefix }) => prefixIn(name, PREFIXES) !== prefix)).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['a', 'b__c', 'a__b__c'],
  ['', 'b__c', 'b__c'],
  ['', 'a__c', '__a__c'],
  ['a', 'x'.repeat(61), `a__${'x'.repeat(61)}`],
  ['a', 'x'.repeat(62), `a__${'x'.repeat(50)}-963534d8de`],
])('the name that a token lists today for %j and %j stays', (prefix, own, expected) => {
  expect(publicName(prefix, own, PREFIXES)).toBe(expected);
});
