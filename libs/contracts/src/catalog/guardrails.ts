import {
  choice,
  count,
  Field,
  flag,
  list,
  nested,
  OptionalField,
  orNull,
  refined,
  text,
  whole,
  type FieldType,
} from '@passgate/validation';
import { RE2JS } from 're2js';
import { expandedSize } from './pattern-size';

const MAX_PATTERN_SIZE = 10_000;

export const PII_TYPES = ['email', 'phone', 'ip_address', 'iban', 'credit_card', 'ssn'] as const;
export type PiiType = (typeof PII_TYPES)[number];

function re2Pattern(): FieldType {
  return refined(text({ max: 1000 }), (pattern: string) => {
    if (expandedSize(pattern) > MAX_PATTERN_SIZE) {
      return `must not be over ${MAX_PATTERN_SIZE} characters with its repetitions written out`;
    }
    try {
      const matchesNothing = RE2JS.compile(pattern).matches('');
      return matchesNothing ? 'must not match empty text' : undefined;
    } catch (error) {
      return `must be an RE2 pattern, which has no look-around or back-reference (${(error as Error).message})`;
    }
  });
}

export class GuardrailRule {
  @Field(flag())
  enabled!: boolean;
}

export class CustomPattern {
  @Field(text({ max: 64 }), 'A match is masked as "[<label> REDACTED]".')
  label!: string;

  @Field(re2Pattern(), 'A regular expression in RE2 syntax.')
  pattern!: string;
}

export class PiiFilterRule extends GuardrailRule {
  @OptionalField(choice(['mask', 'block']), 'mask by default.')
  mode?: 'mask' | 'block';

  @OptionalField(list(choice(PII_TYPES)), 'All of them by default.')
  types?: PiiType[];

  @OptionalField(list(nested(CustomPattern), { max: 50 }))
  custom_patterns?: CustomPattern[];
}

export class SecretScannerRule extends GuardrailRule {
  @OptionalField(choice(['block', 'redact']), 'block by default.')
  mode?: 'block' | 'redact';
}

export class KeywordBlocklistRule extends GuardrailRule {
  @OptionalField(list(text(), { max: 10_000 }), 'Matched in any letter case or Unicode form.')
  words?: string[];
}

export class ContentLengthRule extends GuardrailRule {
  @OptionalField(orNull(whole({ max: 2_000_000_000 })), 'The fewest characters.')
  min?: number | null;

  @OptionalField(orNull(count()), 'The most characters.')
  max?: number | null;
}

function minNotAboveMax({ min, max }: ContentLengthRule): string | undefined {
  const inverted = typeof min === 'number' && typeof max === 'number' && min > max;
  return inverted ? 'must not have a min above its max' : undefined;
}

/** The rules of an organization, a project or an endpoint. A lower level replaces a whole rule. */
export class Guardrails {
  @OptionalField(nested(PiiFilterRule))
  pii_filter?: PiiFilterRule;

  @OptionalField(nested(SecretScannerRule))
  secret_scanner?: SecretScannerRule;

  @OptionalField(nested(GuardrailRule), 'A heuristic that knows common phrasings.')
  prompt_injection?: GuardrailRule;

  @OptionalField(nested(KeywordBlocklistRule))
  keyword_blocklist?: KeywordBlocklistRule;

  @OptionalField(refined(nested(ContentLengthRule), minNotAboveMax))
  content_length?: ContentLengthRule;
}
