import { randomBytes } from 'node:crypto';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { Keys } from './keys';
import { signSession, verifySession } from './session-jwt';

const keys = new Keys(Buffer.alloc(32, 7));
const otherKeys = new Keys(randomBytes(32));

test('a sealed secret opens under its own key alone, and never seals the same way twice', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (secret) => {
    const sealed = keys.seal(secret);
    expect(keys.open(sealed)).toBe(secret);
    expect(keys.seal(secret)).not.toBe(sealed);
    expect(() => otherKeys.open(sealed)).toThrow('does not open');
  });
  fc.assert(property, { seed: 1 });
});

test('a secret that is stored today will always open', () => {
  expect(keys.open('v1.e6GvSyeuMF2zIiB8PNcqs2EsNtV7HvXw4dBXfyFC94HUJQ')).toBe('stored');
});

test('a dump of the keys shows nothing', () => {
  expect(inspect(keys, { showHidden: true }) + JSON.stringify(keys)).not.toMatch(/Buffer|07 07/);
});

test('a session verifies under its own key alone, and never unsigned', async () => {
  const session = { userUuid: 'someone', epoch: 3 };
  const jwt = await signSession(keys, session);
  const unsigned = `${Buffer.from('{"alg":"none"}').toString('base64url')}.${jwt.split('.')[1]}.`;

  expect(await verifySession(keys, jwt)).toEqual({ ...session, id: expect.any(String) });
  expect(await verifySession(otherKeys, jwt)).toBeUndefined();
  expect(await verifySession(keys, unsigned)).toBeUndefined();
});
