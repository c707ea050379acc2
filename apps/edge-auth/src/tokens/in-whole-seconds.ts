/** Clients of the two token APIs parse `created_at` in the one spelling that each API has. */
export function inWholeSeconds(utcInstant: string, zone: 'Z' | '+00:00'): string {
  return utcInstant.replace(/(\.\d+)?Z$/, zone);
}
