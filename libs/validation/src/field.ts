import 'reflect-metadata';
import { Expose, Transform, Type } from 'class-transformer';
import { ValidateBy, ValidateIf, ValidateNested } from 'class-validator';
import type { Dto, FieldType } from './field-type';

export interface FieldSpec {
  name: string;
  type: FieldType;
  optional: boolean;
  about?: string;
}

const ownFields = new WeakMap<object, FieldSpec[]>();

/** A field that must be present. */
export function Field(type: FieldType, about?: string): PropertyDecorator {
  return (prototype, name) =>
    declareField(prototype, { name: String(name), type, about, optional: false });
}

/** A field that may be left out. It may be null only if its type is wrapped in `orNull`. */
export function OptionalField(type: FieldType, about?: string): PropertyDecorator {
  return (prototype, name) =>
    declareField(prototype, { name: String(name), type, about, optional: true });
}

export function declareField(prototype: object, field: FieldSpec): void {
  const { name, type, optional } = field;
  ownFields.set(prototype, [...(ownFields.get(prototype) ?? []), field]);

  const problem = (value: unknown): string | undefined =>
    value === undefined ? 'is required' : type.problem(value);
  const decorators = [
    ValidateIf((_, value) => {
      const absent = optional && value === undefined;
      const allowedNull = value === null && problem(null) === undefined;
      return !absent && !allowedNull;
    }),
    ValidateBy({
      name: 'field',
      validator: {
        validate: (value) => problem(value) === undefined,
        defaultMessage: (check) => problem(check?.value) ?? '',
      },
    }),
    Expose(),
    ...(type.nested ? nestedDecorators(type.nested) : KEPT_AS_SENT),
  ];
  for (const decorate of decorators) decorate(prototype, name);
}

function nestedDecorators(dto: Dto): PropertyDecorator[] {
  return [Type(() => dto), ValidateNested()];
}

/** class-transformer would take a free-form object's key `constructor` for its class. */
const KEPT_AS_SENT = [
  Type(() => Object),
  Transform(({ obj, key }) => (obj as Record<string, unknown>)[key]),
];

/** The fields of a class, inherited ones first. */
export function fieldsOf(dto: Dto): FieldSpec[] {
  const fields: FieldSpec[] = [];
  let prototype = dto.prototype as object | null;
  for (; prototype; prototype = Reflect.getPrototypeOf(prototype)) {
    fields.unshift(...(ownFields.get(prototype) ?? []));
  }
  return fields;
}
