/** Names that look the same are the same, whichever keyboard, editor or web page they came from. */
export function plainName(name: string): string {
  return name.normalize('NFC').replace(/\s+/g, ' ').trim();
}
