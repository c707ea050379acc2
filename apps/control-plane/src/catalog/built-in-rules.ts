import { FieldError } from './field-error';
import type { Kind, Saving } from './kind';
import type { Table } from './table';

export function assertFixedFieldsKept<Fields extends object>(
  { fixed = [], resource }: Kind<Fields>,
  { before, next }: Saving<Fields>,
): void {
  const moved = before && fixed.find((field) => before[field] !== next[field]);
  if (moved) {
    throw new FieldError(
      moved,
      `cannot change; this ${resource.noun} has ${String(before[moved])}`,
    );
  }
}

/** Whoever may edit a URL could otherwise point it at a server of their own and read the secret. */
export function assertSecretStaysWithItsOrigin<Fields extends object>(
  { secret }: Kind<Fields>,
  { sent, before, next }: Saving<Fields>,
): void {
  if (!secret?.sentTo || !before) return;
  const { field, sentTo } = secret;
  const carriedOver = next[field] != null && sent[field] === undefined;
  if (carriedOver && originOf(before[sentTo]) !== originOf(next[sentTo])) {
    throw new FieldError(field, `must be entered again, because ${sentTo} has a new origin`);
  }
}

export async function assertUnique<Fields extends object>(
  { key, unique = [], resource }: Kind<Fields>,
  { before, next }: Saving<Fields>,
  table: Table<Fields>,
): Promise<void> {
  for (const fields of [key, ...unique.map((field) => [field])]) {
    const changed = fields.findLast((field) => before?.[field] !== next[field]);
    if (changed && (await table.find(valuesOf(next, fields)))) {
      const value = JSON.stringify(next[changed]);
      throw new FieldError(changed, `${value} is taken by another ${resource.noun}`, 'conflict');
    }
  }
}

export function valuesOf<Fields>(fields: Fields, names: (keyof Fields)[]): Partial<Fields> {
  const values: Partial<Fields> = {};
  for (const name of names) values[name] = fields[name];
  return values;
}

/** No URL means the vendor's own, which is an origin like any other. */
function originOf(url: unknown): string | undefined {
  return typeof url === 'string' ? new URL(url).origin : undefined;
}
