import fc from 'fast-check';
import { formatUsd, parseUsd } from './usd';

test('any amount survives being written and read', () => {
  const property = fc.property(fc.bigInt(), (amount) => parseUsd(formatUsd(amount)) === amount);
  fc.assert(property, { seed: 1 });
});

test('a number is read as it was written, not as the float that holds it', () => {
  expect(formatUsd(parseUsd(0.1) + parseUsd(0.2))).toBe('0.3');
  expect([1e-7, 1e9, 1.5e-12, 4e-13].map((amount) => formatUsd(parseUsd(amount)))).toEqual([
    '0.0000001',
    '1000000000',
    '0.000000000002',
    '0',
  ]);
});

test.each([NaN, Infinity, '', '1,5', '$1'])('%p is no amount', (written) => {
  expect(() => parseUsd(written)).toThrow(RangeError);
});
