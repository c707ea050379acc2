import fc from 'fast-check';
import { cidr, networkMatcher } from './networks';

test('an IPv4 address matches the networks that share its leading bits, in either spelling', () => {
  const dotted = (bits: number) => [24, 16, 8, 0].map((shift) => (bits >>> shift) & 255).join('.');
  const property = fc.property(fc.integer(), fc.nat(31), fc.nat(32), (base, flipped, length) => {
    const address = dotted(base ^ (1 << (31 - flipped)));
    for (const network of [`${dotted(base)}/${length}`, `::ffff:${dotted(base)}/${length + 96}`]) {
      const matches = networkMatcher([network]);
      expect([matches(address), matches(`::ffff:${address}`)]).toEqual([
        flipped >= length,
        flipped >= length,
      ]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('the two families never match each other', () => {
  const matches = networkMatcher(['2001:db8::/32', '0.0.0.0/0']);
  expect(['2001:db8::1', '2001:db9::1', 'unknown'].map(matches)).toEqual([true, false, false]);
});

test.each(['10.1', '012.0.0.1', '10.0.0.0/33', '10.0.0.0/', '::/129', '1.2.3.4/8/8', 'localhost'])(
  '%p is refused',
  (written) => {
    expect(cidr().problem(written)).toMatch(/IP address/);
  },
);
