/** Names that look the same are the same, whichever keyboard, editor or web page they came from. */
export function plainName(name: string): string {
  return name.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** A URL stays as it was typed, unless that has characters which cannot go into a request. */
export function plainUrl(url: string): string {
  return /^[\x21-\x7e]+$/.test(url.trim()) ? url.trim() : new URL(url).href;
}
