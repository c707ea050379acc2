import { closingQuote } from '@passgate/validation';

const NUMBER = /[-+.\deE]+/y;

/** Keys and array indexes, from the root. It changes as the walk goes on. */
export type JsonPath = readonly (string | number)[];

export type ScalarKind = 'key' | 'string' | 'number';

/** Gets a string decoded and a number as written. A key's path ends in that key. */
export type RewriteScalar = (value: string, kind: ScalarKind, path: JsonPath) => string;

/**
 * Shows `rewrite` each key, string and number of a valid JSON text, also those that a repeated key
 * hides from a parser. One that it changes is written as a string. Every other character stays.
 */
export function rewriteScalars(json: string, rewrite: RewriteScalar): string {
  const path: (string | number)[] = [];
  let expectsKey = false;
  let result = '';
  let copied = 0;

  const visit = (start: number, end: number, value: string, kind: ScalarKind): void => {
    if (kind === 'key') path[path.length - 1] = value;
    const rewritten = rewrite(value, kind, path);
    if (rewritten === value) return;
    result += json.slice(copied, start) + JSON.stringify(rewritten);
    copied = end;
  };

  for (let at = 0; at < json.length; at++) {
    const character = json.charAt(at);
    if (character === '"') {
      const end = closingQuote(json, at) + 1;
      visit(at, end, decode(json.slice(at, end)), expectsKey ? 'key' : 'string');
      expectsKey = false;
      at = end - 1;
    } else if (character === '{' || character === '[') {
      expectsKey = character === '{';
      path.push(expectsKey ? '' : 0);
    } else if (character === '}' || character === ']') {
      expectsKey = false;
      path.pop();
    } else if (character === ',') {
      const step = path.at(-1);
      if (typeof step === 'number') path[path.length - 1] = step + 1;
      else expectsKey = true;
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      NUMBER.lastIndex = at;
      const written = NUMBER.exec(json)?.[0] ?? character;
      visit(at, at + written.length, written, 'number');
      at += written.length - 1;
    }
  }
  return copied === 0 ? json : result + json.slice(copied);
}

function decode(quoted: string): string {
  return quoted.includes('\\') ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
}
