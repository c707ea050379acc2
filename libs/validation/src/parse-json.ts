export const MAX_JSON_DEPTH = 128;

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Says what is wrong with a JSON text without quoting it: the text may hold a secret. */
export class JsonError extends Error {}

/** Decodes UTF-8, or UTF-16 where a byte-order mark says so, and drops the mark. */
export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('utf8', marked ? 3 : 0);
}

export function parseJson(source: Uint8Array | string): unknown {
  const text = typeof source === 'string' ? source : decodeText(source);
  if (nestsTooDeep(text)) {
    throw new JsonError(`The JSON is nested more than ${MAX_JSON_DEPTH} levels deep.`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new JsonError(`The body is not valid JSON: ${reason(text, error as Error)}.`);
  }
}

function reason(text: string, { message }: Error): string {
  if (text.trim() === '') return 'it is empty';
  if (message.startsWith('Unexpected end')) return 'it ends too early';
  const located = /^([^"]*?)(?: in JSON)? at position (\d+)/.exec(message);
  return located ? `${located[1]} at position ${located[2]}` : 'it has an unexpected character';
}

/** One pass that jumps over strings, where nearly all of a large prompt lies. */
function nestsTooDeep(text: string): boolean {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(text, at);
    else if (code === 0x5d || code === 0x7d) depth--;
    else if ((code === 0x5b || code === 0x7b) && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** Where the JSON string that opens at `opening` ends. */
export function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - backslashes - 1) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}
