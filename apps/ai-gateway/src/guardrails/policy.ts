import type { GuardrailRule, Guardrails } from '@passgate/contracts';

/** The guardrails in force for a project or an endpoint. */
export interface Policy {
  /** The enabled rules, as JSON. */
  rules: string;
  /** How long these take on a given text is up to whoever wrote them. */
  hasCustomPatterns: boolean;
}

/** A later level replaces an earlier one's whole rule. Null where no rule is left enabled. */
export function policyOf(levels: readonly unknown[]): Policy | null {
  const merged = Object.assign({}, ...levels) as Record<string, GuardrailRule>;
  const enabled = Object.entries(merged).filter(([, rule]) => rule.enabled);
  if (enabled.length === 0) return null;

  const rules: Guardrails = Object.fromEntries(enabled);
  return {
    rules: JSON.stringify(rules),
    hasCustomPatterns: Boolean(rules.pii_filter?.custom_patterns?.length),
  };
}
