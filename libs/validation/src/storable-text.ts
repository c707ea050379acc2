/** PostgreSQL refuses NUL, and half of a surrogate pair has no UTF-8 form. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

/** For text that must be logged whatever it holds. */
export function toStorable(text: string, maxLength = Infinity): string {
  return text.slice(0, maxLength).replaceAll('\0', '\uFFFD').toWellFormed();
}

export const UNSTORABLE = 'must not contain NUL or half of a surrogate pair';

export function isStorableJson(value: unknown): boolean {
  if (typeof value === 'string') return isStorable(value);
  if (typeof value !== 'object' || value === null) return true;
  return Object.entries(value).every(([key, item]) => isStorable(key) && isStorableJson(item));
}

/** A copy of a JSON value in which every key and string can be stored. */
export function toStorableJson<T>(value: T): T {
  if (typeof value === 'string') return toStorable(value) as T;
  if (Array.isArray(value)) return value.map(toStorableJson) as T;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [
    toStorable(key),
    toStorableJson<unknown>(item),
  ]);
  return Object.fromEntries(entries) as T;
}
