import { CursorQuery, NewToken, Tokens } from '@passgate/contracts';
import { Field, mergeOf, rowId } from '@passgate/validation';
import { AboutProject, ADDS, DESTROYS, itemsOf, longPage, READS, tool } from './tool';

/** Fixed text: programs compare it. */
const WARNING = 'Store this plaintext now — it will not be shown again.';

class AboutToken {
  @Field(rowId(), 'The id from pg_list_tokens.')
  token_id!: number;
}

export const listTokens = tool({
  name: 'pg_list_tokens',
  description: "Lists a project's tokens, with their scopes and last use. Never a plaintext.",
  hints: READS,
  input: mergeOf(AboutProject, CursorQuery),
  async run({ project_uuid: project, ...query }, { caller, bus }) {
    const page = await bus.call(Tokens.list, { caller, project, query: longPage(query) });
    return itemsOf(page, (token) => {
      const { id, uuid, name, prefix, env, scopes, is_active, state } = token;
      const { last_used_at, expires_at, created_at } = token;
      return {
        id,
        uuid,
        name,
        prefix,
        env,
        scopes,
        is_active,
        state,
        last_used_at,
        expires_at,
        created_at,
      };
    });
  },
});

export const createToken = tool({
  name: 'pg_create_token',
  description:
    'Mints a token for a project. The result is the only place that shows its plaintext.',
  hints: ADDS,
  input: mergeOf(AboutProject, NewToken),
  async run({ project_uuid: project, ...input }, { caller, bus }) {
    const { id, name, token, prefix, scopes, env } = await bus.call(Tokens.mint, {
      caller,
      project,
      input,
    });
    return { id, name, plaintext: token, prefix, scopes, env, warning: WARNING };
  },
});

export const rotateToken = tool({
  name: 'pg_rotate_token',
  description: 'Gives a token a new plaintext, shown once. The old one stops working at once.',
  hints: DESTROYS,
  input: AboutToken,
  async run({ token_id }, { caller, bus }) {
    const { id, name, token, prefix } = await bus.call(Tokens.rotate, {
      caller,
      token: token_id,
      input: {},
    });
    return { id, name, plaintext: token, prefix, warning: WARNING };
  },
});

export const revokeToken = tool({
  name: 'pg_revoke_token',
  description: 'Revokes a token, at once and for good. A token cannot revoke itself.',
  hints: { ...DESTROYS, idempotentHint: true },
  input: AboutToken,
  async run({ token_id }, { caller, bus }) {
    const { id, is_active } = await bus.call(Tokens.revoke, { caller, token: token_id });
    return { id, is_active };
  },
});
