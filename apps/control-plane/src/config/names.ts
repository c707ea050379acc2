import type { Target } from '@passgate/contracts';
import type { Project, Transaction } from '@passgate/database';
import { closest } from 'fastest-levenshtein';
import { FieldError } from '../catalog/field-error';
import { plainName } from '../catalog/plain-text';

interface Named {
  id: number;
  name: string;
}

/** Turns the names by which a file refers to objects of one kind into their ids. */
export class Names {
  private readonly ids: Map<string, number>;

  constructor(
    private readonly noun: string,
    objects: Named[],
  ) {
    this.ids = new Map(objects.map(({ name, id }) => [name, id]));
  }

  idOf(name: string, field: string): number {
    const id = this.ids.get(name) ?? this.ids.get(plainName(name));
    if (id !== undefined) return id;
    // The name is not repeated: a slip here is often a key pasted in place of its name.
    const hint =
      this.ids.size > 0 ? `; did you mean "${closest(name, [...this.ids.keys()])}"?` : '';
    throw new FieldError(field, `names no ${this.noun}${hint}`);
  }
}

const NAMED = { id: true, name: true } as const;

export async function organizationNames(tx: Transaction): Promise<Names> {
  return new Names('organization', await tx.organization.findMany({ select: NAMED }));
}

export async function credentialNames(tx: Transaction, organization_id: number): Promise<Names> {
  const credentials = await tx.credential.findMany({ where: { organization_id }, select: NAMED });
  return new Names('credential of this organization', credentials);
}

export async function oauthConnectionNames(tx: Transaction, { id }: Project): Promise<Names> {
  const where = { project_id: id };
  const connections = await tx.oAuthConnection.findMany({ where, select: NAMED });
  return new Names('OAuth connection of this project', connections);
}

export function withCredentialId<Config extends { credential: string }>(
  credentials: Names,
  { credential, ...rest }: Config,
  field = 'credential',
): Omit<Config, 'credential'> & Pick<Target, 'credential_id'> {
  return { ...rest, credential_id: credentials.idOf(credential, field) };
}

export function withCredentialIds<Config extends { credential: string }>(
  credentials: Names,
  targets: Config[] | undefined,
  list: string,
): (Omit<Config, 'credential'> & Pick<Target, 'credential_id'>)[] | undefined {
  return targets?.map((target, at) =>
    withCredentialId(credentials, target, `${list}.${at}.credential`),
  );
}

export function withOAuthConnectionId<Config extends { oauth_connection?: string | null }>(
  connections: Names,
  { oauth_connection: name, ...rest }: Config,
): Omit<Config, 'oauth_connection'> & { oauth_connection_id?: number | null } {
  const id = typeof name === 'string' ? connections.idOf(name, 'oauth_connection') : name;
  return { ...rest, oauth_connection_id: id };
}
