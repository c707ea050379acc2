import { closingQuote } from '@passgate/validation';

const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;

/**
 * The members of a valid JSON object, each value as it was written. Of two members with one name
 * the last stays, as in `JSON.parse`, so a provider cannot read another one than we did.
 */
export function splitMembers(text: string): Map<string, string> {
  const members = new Map<string, string>();
  let depth = 0;
  let name: string | undefined;
  let valueStart = 0;

  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      const opening = at;
      at = closingQuote(text, opening);
      name ??= readName(text.slice(opening, at + 1));
    } else if (code === 0x5b || code === 0x7b) {
      depth++;
    } else if (code === 0x5d || code === 0x7d) {
      depth--;
    } else if (code === COLON && depth === 1) {
      valueStart = at + 1;
    }

    if (name !== undefined && (depth === 0 || (depth === 1 && code === COMMA))) {
      members.set(name, text.slice(valueStart, at).trim());
      name = undefined;
    }
  }
  return members;
}

function readName(quoted: string): string {
  return quoted.includes('\\') ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
}
