import type { ProviderName } from '@passgate/contracts';
import { asText, type JsonObject } from '../json/json-values';
import { VENDORS, type Vendor } from './vendors';

/** A shorter secret is a placeholder such as `ollama`, and hiding it would mangle ordinary text. */
const MIN_SCRUBBED_LENGTH = 8;

export interface CredentialFields {
  name: string;
  provider: ProviderName;
  secret: string;
  baseUrl: string | null;
  options: JsonObject;
}

/** An active credential, opened. */
export class Credential {
  readonly name: string;
  readonly provider: ProviderName;
  readonly vendor: Vendor;
  /** The operator's own, with no trailing slash. */
  readonly baseUrl: string | undefined;

  // Private at run time too, so that no log or dump of this object can show them.
  readonly #secret: string;
  readonly #spellings: string[];
  readonly #options: JsonObject;

  constructor({ name, provider, secret, baseUrl, options }: CredentialFields) {
    this.name = name;
    this.provider = provider;
    this.vendor = VENDORS[provider];
    this.baseUrl = baseUrl?.replace(/\/+$/, '');
    this.#options = options;
    // A key that was pasted or read from a file often ends in a line break.
    this.#secret = secret.trim();
    this.#spellings = this.#secret === '' ? [] : spellingsOf(this.#secret);
  }

  /** Empty where the provider needs none. */
  get secret(): string {
    return this.#secret;
  }

  option(name: string): string | undefined {
    return asText(this.#options[name]);
  }

  scrubAnswer(text: string): string {
    return this.#secret.length < MIN_SCRUBBED_LENGTH ? text : this.scrubError(text);
  }

  scrubError(text: string): string {
    let scrubbed = text;
    for (const spelling of this.#spellings) scrubbed = scrubbed.replaceAll(spelling, '[REDACTED]');
    return scrubbed;
  }
}

/** As it is, and as JSON encoders and URLs write it. */
function spellingsOf(secret: string): string[] {
  const inJson = JSON.stringify(secret).slice(1, -1);
  const inUrl = encodeURIComponent(secret.toWellFormed());
  return [...new Set([inJson, inJson.replaceAll('/', '\\/'), inUrl, secret])];
}
