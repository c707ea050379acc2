/** How a secret becomes the text that is sealed, and comes back from it. */
export interface SecretFormat {
  write(value: unknown): string;
  read(text: string): unknown;
}

/** A field that is stored encrypted, in the column `<field>_sealed`, and is never answered with. */
export interface SecretField<Fields, Secret extends string> {
  field: Secret;
  format: SecretFormat;
  /** The URL to which it is sent. A new origin there needs the secret to be entered again. */
  sentTo?: keyof Fields & string;
}

export const VERBATIM: SecretFormat = { write: String, read: String };

/** A pasted key, or one read from a file, often ends in white space that is no part of it. */
export const API_KEY: SecretFormat = { write: (key) => String(key).trim(), read: String };

export const JSON_VALUE: SecretFormat = {
  write: (value) => JSON.stringify(value),
  read: (text): unknown => JSON.parse(text),
};
