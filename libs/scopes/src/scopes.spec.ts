import { hasScope, MANAGEMENT_SCOPES, SCOPES, ungrantable, type Scope } from './scopes';

test('admin includes the management scopes, and no runtime scope', () => {
  expect(SCOPES.filter((scope) => hasScope(['admin'], scope))).toEqual(MANAGEMENT_SCOPES);
});

test.each<[Scope[], Scope[]]>([
  [['tokens:write'], ['admin', 'tokens:write', 'endpoints:write', 'credentials:read']],
  [
    ['tokens:write', 'endpoints:write'],
    ['admin', 'tokens:write', 'credentials:read'],
  ],
  [
    ['tokens:write', 'endpoints:write', 'credentials:read'],
    ['admin', 'tokens:write'],
  ],
  [['admin'], []],
])('a token with %j may grant all but %j', (held, refused) => {
  expect(ungrantable(held, SCOPES)).toEqual(refused);
});
