import { plainToInstance } from 'class-transformer';
import { validateSync, type ValidationError } from 'class-validator';
import { closest, distance } from 'fastest-levenshtein';
import { isRecord } from './compound-types';
import { fieldsOf } from './field';
import type { Dto } from './field-type';
import { toStorable } from './storable-text';

export interface Problem {
  /** Keys and list indexes from the top of the input. Empty for the input as a whole. */
  path: string[];
  /** Worded to follow the field's name. */
  message: string;
}

export type Checked<T> = { value: T; problems?: never } | { value?: never; problems: Problem[] };

/** Checks untrusted input against a class. An unknown field is a problem: it is usually a typo. */
export function check<T extends object>(dto: Dto<T>, input: unknown): Checked<T> {
  if (!isRecord(input)) return { problems: [{ path: [], message: 'must be an object' }] };

  const value = plainToInstance(dto, input);
  const errors = validateSync(value, {
    whitelist: true,
    forbidNonWhitelisted: true,
    forbidUnknownValues: false,
  });
  const problems = errors.flatMap((error) => flatten(error, []));
  return problems.length > 0 ? { problems } : { value };
}

/** Gives the values of a query string the types that the class declares. */
export function fromQuery(dto: Dto, query: Record<string, unknown>): Record<string, unknown> {
  const typed = { ...query };
  for (const { name, type } of fieldsOf(dto)) {
    const value = query[name];
    if (typeof value === 'string' && type.fromText) typed[name] = type.fromText(value);
  }
  return typed;
}

function flatten(error: ValidationError, parent: string[]): Problem[] {
  const path = [...parent, toStorable(error.property, 100)];
  const { field, whitelistValidation } = error.constraints ?? {};
  if (field) return [{ path, message: field }];
  if (whitelistValidation) return [{ path, message: unknownField(error) }];
  return (error.children ?? []).flatMap((child) => flatten(child, path));
}

function unknownField({ target, property }: ValidationError): string {
  const known = target ? fieldsOf(target.constructor as Dto).map(({ name }) => name) : [];
  const typed = property.slice(0, 100);
  const nearest = known.length > 0 ? closest(typed, known) : undefined;
  return nearest && distance(typed, nearest) < Math.max(typed.length, nearest.length)
    ? `is not a known field; did you mean "${nearest}"?`
    : 'is not a known field';
}
