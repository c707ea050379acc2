export const RUNTIME_SCOPES = ['chat', 'models', 'proxy', 'mcp'] as const;
export const MANAGEMENT_SCOPES = [
  'admin',
  'tokens:write',
  'endpoints:write',
  'credentials:read',
] as const;
export const SCOPES = [...RUNTIME_SCOPES, ...MANAGEMENT_SCOPES] as const;

export type Scope = (typeof SCOPES)[number];

export function isRuntimeScope(scope: Scope): boolean {
  return (RUNTIME_SCOPES as readonly Scope[]).includes(scope);
}

/** `admin` includes the other management scopes, and no runtime scope. */
export function hasScope(held: readonly Scope[], needed: Scope): boolean {
  return held.includes(needed) || (!isRuntimeScope(needed) && held.includes('admin'));
}

/**
 * The scopes among `wanted` that a token holding `held` may not hand out. Passing on the right to
 * mint takes `admin`, so that a leaked bootstrap token cannot outlive its own revocation.
 */
export function ungrantable(held: readonly Scope[], wanted: readonly Scope[]): Scope[] {
  return wanted.filter(
    (scope) =>
      !isRuntimeScope(scope) && !hasScope(held, scope === 'tokens:write' ? 'admin' : scope),
  );
}
