import { choice, Field, instant, OptionalField, orNull, whole } from '@passgate/validation';
import { DEFAULT_PAGE_ROWS } from '../paging';
import { loggedText } from './log-queries';

export const TOKEN_LOG_ACTIONS = [
  'created',
  'used',
  'revoked',
  'expired',
  'renewed',
  'regenerated',
] as const;

export class TokenHistoryQuery {
  @OptionalField(whole({ min: 1, max: 1000 }), `The newest ${DEFAULT_PAGE_ROWS} by default.`)
  limit?: number;
}

export class TokenLogEntry {
  @Field(choice(TOKEN_LOG_ACTIONS))
  action!: (typeof TOKEN_LOG_ACTIONS)[number];

  @Field(orNull(loggedText()))
  ip_address!: string | null;

  @Field(orNull(loggedText()))
  user_agent!: string | null;

  @Field(orNull(loggedText()), 'The path of a use.')
  endpoint!: string | null;

  @Field(orNull(whole()), 'The status of a use.')
  status_code!: number | null;

  @Field(instant())
  created_at!: string;
}
