import { count, Field, flag, matching, OptionalField, orNull, text } from '@passgate/validation';

/** A slug is also the name of an MCP tool, which may be this long. */
export const MAX_SLUG_LENGTH = 64;

const SLUG = matching(
  /^[a-z0-9][a-z0-9_-]*$/,
  'lower-case letters, digits, "-" and "_", with a letter or digit first',
  text({ max: MAX_SLUG_LENGTH }),
);

/** What endpoints and proxies share: each has a URL of its own in its project. */
export class Routed {
  @Field(text())
  name!: string;

  @OptionalField(SLUG, 'Its part of the URL, unique in the project. Made from the name by default.')
  slug?: string;

  @OptionalField(flag())
  is_active?: boolean;

  @OptionalField(orNull(count()))
  rate_limit_per_minute?: number | null;

  @OptionalField(orNull(count()))
  rate_limit_per_hour?: number | null;
}
