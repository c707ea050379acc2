import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { BlockedUrlError, Egress } from '@passgate/egress';
import { FieldError } from './field-error';
import type { Kind } from './kind';

/** A name that resolves more slowly is judged when it is first called, like one that does not. */
const LOOKUP_PATIENCE_MS = 3000;

/** Asks the outbound guard about an input's URLs. It may wait for DNS, so hold no lock meanwhile. */
@Injectable()
export class UrlCheck {
  constructor(private readonly egress: Egress) {}

  async assertAllowed<Fields extends object>(
    { urls = [] }: Kind<Fields>,
    input: Partial<Fields>,
  ): Promise<void> {
    for (const field of urls) {
      const url = input[field];
      const refusal = typeof url === 'string' ? await this.refusal(url) : undefined;
      if (refusal) throw new FieldError(field, refusal);
    }
  }

  /** Why the guard refuses a URL, worded to follow its field's name. */
  async refusal(url: string): Promise<string | undefined> {
    try {
      await Promise.race([this.egress.check(url), sleep(LOOKUP_PATIENCE_MS, null, { ref: false })]);
      return undefined;
    } catch (error) {
      if (!(error instanceof BlockedUrlError)) throw error;
      return `is blocked by the SSRF guard: ${error.reason.replace(/\.$/, '')}`;
    }
  }
}
