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

  const value = plainToInstance(dto, input, { strategy: 'excludeAll', exposeUnsetFields: false });
  const errors = validateSync(value, { forbidUnknownValues: false });
  const problems = [
    ...unknownFields(dto, input, []),
    ...errors.flatMap((error) => flatten(error, [])),
  ];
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
  const path = [...parent, error.property];
  const message = error.constraints?.field;
  if (message) return [{ path, message }];
  return (error.children ?? []).flatMap((child) => flatten(child, path));
}

/** Looks at the input itself, since the instance has only the fields that its class declares. */
function unknownFields(dto: Dto, input: unknown, path: string[]): Problem[] {
  if (Array.isArray(input)) {
    return input.flatMap((item, index) => unknownFields(dto, item, [...path, String(index)]));
  }
  if (!isRecord(input)) return [];

  const fields = new Map(fieldsOf(dto).map(({ name, type }) => [name, type]));
  return Object.entries(input).flatMap(([name, value]) => {
    const type = fields.get(name);
    if (type) return type.nested ? unknownFields(type.nested, value, [...path, name]) : [];
    const typed = toStorable(name, 100);
    return [{ path: [...path, typed], message: unknownField(typed, [...fields.keys()]) }];
  });
}

function unknownField(typed: string, known: string[]): string {
  const nearest = known.length > 0 ? closest(typed, known) : undefined;
  return nearest && distance(typed, nearest) < Math.max(typed.length, nearest.length)
    ? `is not a known field; did you mean "${nearest}"?`
    : 'is not a known field';
}
