import { profileOf } from './profile';

const groups = { super_admin: ['root'], admin: ['platform', 'sre'], viewer: ['staff'] };
const read = (claims: object, groupsClaim = 'groups') =>
  profileOf({ iss: 'https://id.example.com', sub: '1', ...claims }, { groups, groupsClaim });

it.each([
  [['staff', 'sre', 'other'], 'admin'],
  [['root', 'staff'], 'super_admin'],
  ['staff', 'viewer'],
  ['staff-root', undefined],
  [[['root']], undefined],
  [{ root: true }, undefined],
  [undefined, undefined],
])('gives the groups %j the role %s', (held, role) => {
  expect(read({ groups: held }).role).toBe(role);
});

it('finds groups under a nested claim, and under a name that holds dots', () => {
  expect(read({ realm_access: { roles: ['sre'] } }, 'realm_access.roles').role).toBe('admin');
  const name = 'https://example.com/groups';
  expect(read({ [name]: ['sre'] }, name).role).toBe('admin');
});

it.each([
  [true, true],
  ['true', true],
  [false, false],
  ['false', false],
  [1, false],
  [undefined, undefined],
])('reads email_verified %j as %s', (email_verified, expected) => {
  expect(read({ email_verified }).emailVerified).toBe(expected);
});

it('takes an address in its stored form, and nothing that is no address', () => {
  expect(read({ email: 'Ops@Example.com' }).email).toBe('ops@example.com');
  for (const email of ['system', 'a\0@example.com', 7])
    expect(read({ email }).email).toBeUndefined();
});
