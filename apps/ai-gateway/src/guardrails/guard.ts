import { Injectable } from '@nestjs/common';
import { GatewayError, tokenActorName } from '@passgate/contracts';
import { Recorder } from '@passgate/usage';
import { ownerOf, type Destination } from '../endpoints/destination';
import { CHECKS } from '../inspection/checks';
import { Inspector, TOO_SLOW } from '../inspection/inspector';
import { JsonBody } from '../json/json-body';
import type { Meter } from '../metering/meter';
import { policyOf, type Policy } from './policy';
import type { Block, Verdict } from './verdict';

/** Up to here, no text keeps the built-in rules busy for long enough to need another thread. */
const INLINE_CHARACTERS = 8 * 1024;

@Injectable()
export class Guard {
  /** Keyed by cached settings, which any change at any level replaces. */
  private readonly policies = new WeakMap<object, Policy | null>();

  constructor(
    private readonly inspector: Inspector,
    private readonly recorder: Recorder,
  ) {}

  /** The body, masked where a rule says so. Throws 422 where one blocks it. */
  async check(body: JsonBody, destination: Destination, meter: Meter): Promise<JsonBody> {
    const policy = this.policyAt(destination);
    if (!policy) return body;

    const { block, masked } = await this.judge(policy, body.toString(), meter);
    if (!block) return masked === undefined ? body : JsonBody.parse(masked);
    this.record(block, destination, meter);
    throw new GatewayError('refused', `Request blocked: ${block.reason}.`);
  }

  private policyAt(destination: Destination): Policy | null {
    const { project, endpoint } = destination;
    let policy = this.policies.get(ownerOf(destination));
    if (policy === undefined) {
      policy = policyOf([
        project.organization.guardrails,
        project.guardrails,
        endpoint?.guardrails,
      ]);
      this.policies.set(ownerOf(destination), policy);
    }
    return policy;
  }

  private async judge(policy: Policy, json: string, meter: Meter): Promise<Verdict> {
    const { rules, hasCustomPatterns } = policy;
    if (!hasCustomPatterns && rules.length + json.length <= INLINE_CHARACTERS) {
      return CHECKS.guardrails(rules, json);
    }
    const verdict = await this.inspector.run('guardrails', rules, json, meter);
    if (verdict !== TOO_SLOW) return verdict;
    return { block: { rule: null, reason: 'the guardrails took too long to check it' } };
  }

  private record({ rule, reason }: Block, destination: Destination, { head }: Meter): void {
    const actor = tokenActorName(head.token);
    this.recorder.note(
      { actor, via: null, ip_address: head.ip, user_agent: head.userAgent },
      {
        event: 'guardrail.blocked',
        severity: 'warn',
        organization_id: head.organization.id,
        project_id: head.project.id,
        token_id: head.token.id,
        target: ownerOf(destination).name,
        metadata: { guardrail: rule, reason, request_id: head.requestId },
      },
    );
  }
}
