import type { Role } from '@passgate/scopes';
import { httpUrl } from '@passgate/validation';
import { required, type Environment } from './environment';

export interface OidcSettings {
  issuer: string;
  clientId: string;
  clientSecret: string | undefined;
  scopes: string;
  groupsClaim: string;
  /** The groups that give each role. Someone in none of them cannot sign in. */
  groups: Record<Role, string[]>;
  /** The name of the organization that a new user joins. */
  organization: string;
}

export function readOidc(env: Environment): OidcSettings | undefined {
  const issuer = env.text('PASSGATE_OIDC_ISSUER', httpUrl());
  const clientId = env.text('PASSGATE_OIDC_CLIENT_ID');
  const rest = {
    clientSecret: env.text('PASSGATE_OIDC_CLIENT_SECRET'),
    scopes: env.text('PASSGATE_OIDC_SCOPES') ?? 'openid email profile',
    groupsClaim: env.text('PASSGATE_OIDC_GROUPS_CLAIM') ?? 'groups',
    groups: {
      super_admin: env.list('PASSGATE_OIDC_SUPER_ADMIN_GROUPS'),
      admin: env.list('PASSGATE_OIDC_ADMIN_GROUPS'),
      viewer: env.list('PASSGATE_OIDC_VIEWER_GROUPS'),
    },
    organization: env.text('PASSGATE_OIDC_ORGANIZATION') ?? 'Default',
  };
  if (issuer === undefined && clientId === undefined) return undefined;
  return {
    issuer: required('PASSGATE_OIDC_ISSUER', issuer),
    clientId: required('PASSGATE_OIDC_CLIENT_ID', clientId),
    ...rest,
  };
}
