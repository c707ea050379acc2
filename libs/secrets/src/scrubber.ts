/** A shorter secret is a placeholder such as `ollama`, and hiding it would mangle ordinary text. */
const MIN_SCRUBBED_LENGTH = 8;

/** Takes a secret out of what an upstream says. */
export class Scrubber {
  // Private at run time too, so that no log or dump of this object can show them.
  readonly #spellings: string[];
  readonly #isPlaceholder: boolean;

  constructor(secret: string) {
    this.#spellings = secret === '' ? [] : spellingsOf(secret);
    this.#isPlaceholder = secret.length < MIN_SCRUBBED_LENGTH;
  }

  answer(text: string): string {
    return this.#isPlaceholder ? text : this.error(text);
  }

  error(text: string): string {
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
