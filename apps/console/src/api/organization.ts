/**
 * The organization that a super admin visits, if it is not their own. It is part of the URL, so a
 * link keeps it, two tabs can differ, and switching starts a page that has cached nothing.
 */
export const visitedOrganization = /^\/org\/([0-9a-f-]{36})(?:\/|$)/.exec(location.pathname)?.[1];

export function homeOf(organization: string | undefined): string {
  return organization ? `/org/${organization}` : '/';
}
