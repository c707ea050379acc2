import fc from 'fast-check';
import { formatLink, GENESIS, hashOf, parseLink, type ChainedEntry } from './link';

const KEY = Buffer.from('k'.repeat(32));
const ENTRY: Omit<ChainedEntry, 'hash'> = {
  id: 1,
  uuid: '00000000-0000-4000-8000-000000000001',
  event: 'token.created',
  severity: 'ok',
  actor: 'ops@example.com',
  via: 'console',
  organization_id: 1,
  project_id: 2,
  token_id: null,
  target: 'Señal',
  metadata: { b: true, a: [1.5, null] },
  ip_address: '192.0.2.1',
  user_agent: null,
  created_at: '2027-01-01T00:00:00.000Z',
};

it('hashes an entry as every stored chain needs it to', () => {
  expect(hashOf(KEY, GENESIS, ENTRY)).toBe(
    'b6b219fa690940467e0697f37ed6dcd48987221c5d8e602229da9e2530c91a74',
  );
});

it.each(Object.keys(ENTRY))('covers %s', (field) => {
  expect(hashOf(KEY, GENESIS, { ...ENTRY, [field]: 9 })).not.toBe(hashOf(KEY, GENESIS, ENTRY));
});

it('reads back any head that it prints, however it was pasted, and no part of one', () => {
  const links = fc.record({
    id: fc.integer({ min: 1, max: 1e14 }),
    hash: fc.stringMatching(/^[0-9a-f]{64}$/),
  });
  fc.assert(
    fc.property(fc.oneof(links, fc.constant(GENESIS)), (link) => {
      expect(parseLink(` ${formatLink(link).toUpperCase()}\r\n`)).toEqual(link);
      expect(parseLink(formatLink(link).slice(0, -1))).toBeUndefined();
    }),
    { seed: 1 },
  );
});
