/** From the least to the most powerful. */
export const ROLES = ['viewer', 'admin', 'super_admin'] as const;
export type Role = (typeof ROLES)[number];

export function hasRole(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}
