import {
  TokenEdit,
  TokenSettings,
  scopeList,
  type IssuedToken,
  type TokenView,
} from '@passgate/contracts';
import type { Scope } from '@passgate/scopes';
import {
  Field,
  flag,
  instant,
  omitOf,
  OptionalField,
  orNull,
  text,
  uuid,
} from '@passgate/validation';
import { inWholeSeconds } from '../tokens/in-whole-seconds';

export class NewWorkspaceToken extends TokenSettings {
  @Field(uuid(), "The project's uuid.")
  product_id!: string;

  @Field(text())
  token_name!: string;

  @OptionalField(scopeList(), 'The four runtime scopes by default.')
  scopes?: Scope[];
}

export class WorkspaceTokenEdit extends omitOf(TokenEdit, ['name']) {
  @OptionalField(text())
  token_name?: string;
}

export class WorkspaceToken {
  @Field(uuid())
  id!: string;

  @Field(text())
  token_name!: string;

  @Field(text())
  token_prefix!: string;

  @Field(uuid())
  product_id!: string;

  @Field(flag())
  is_active!: boolean;

  @Field(orNull(instant()))
  expires_at!: string | null;

  @Field(instant())
  created_at!: string;
}

export class IssuedWorkspaceToken extends WorkspaceToken {
  @Field(text(), 'The plaintext. No later answer shows it again.')
  token!: string;
}

export function workspaceToken(token: TokenView): WorkspaceToken {
  return {
    id: token.uuid,
    token_name: token.name,
    // This API shows two characters fewer than the others, and three dots.
    token_prefix: token.prefix.replace(/..…$/, '...'),
    product_id: token.project_uuid,
    is_active: token.is_active,
    expires_at: token.expires_at,
    created_at: inWholeSeconds(token.created_at, 'Z'),
  };
}

export function issuedWorkspaceToken(issued: IssuedToken): IssuedWorkspaceToken {
  return { ...workspaceToken(issued), token: issued.token };
}
