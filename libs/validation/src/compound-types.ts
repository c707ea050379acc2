import type { Dto, FieldType } from './field-type';
import { isStorable, isStorableJson, UNSTORABLE } from './storable-text';

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function orNull(type: FieldType): FieldType {
  return {
    ...type,
    schema: (describe) => ({ anyOf: [type.schema(describe), { type: 'null' }] }),
    problem: (value) => (value === null ? undefined : type.problem(value)),
  };
}

export function nested(dto: Dto): FieldType {
  return {
    nested: dto,
    schema: (describe) => describe(dto),
    problem: (value) => (isRecord(value) ? undefined : 'must be an object'),
  };
}

export function list(item: FieldType, { min = 0, max = 1000 } = {}): FieldType {
  return {
    nested: item.nested,
    schema: (describe) => ({
      type: 'array',
      items: item.schema(describe),
      minItems: min,
      maxItems: max,
    }),
    problem(value) {
      if (!Array.isArray(value)) return 'must be a list';
      if (value.length < min) return `must have at least ${min} ${min === 1 ? 'item' : 'items'}`;
      if (value.length > max) return `must have at most ${max} items`;
      for (const [index, entry] of value.entries()) {
        const problem = item.problem(entry);
        if (problem) return `item ${index + 1} ${problem}`;
      }
      return undefined;
    },
  };
}

/** An object with free keys, whose values share one scalar type. */
export function mapOf(item: FieldType): FieldType {
  return {
    schema: (describe) => ({ type: 'object', additionalProperties: item.schema(describe) }),
    problem(value) {
      if (!isRecord(value)) return 'must be an object';
      for (const [key, entry] of Object.entries(value)) {
        if (!isStorable(key)) return UNSTORABLE;
        const problem = item.problem(entry);
        if (problem) return `entry ${JSON.stringify(key.slice(0, 100))} ${problem}`;
      }
      return undefined;
    },
  };
}

/** Any JSON object. */
export function jsonObject({ maxLength = 65_536 } = {}): FieldType {
  return {
    schema: () => ({ type: 'object', additionalProperties: true }),
    problem(value) {
      if (!isRecord(value)) return 'must be an object';
      if (JSON.stringify(value).length > maxLength) {
        return `must be at most ${maxLength} characters long as JSON`;
      }
      return isStorableJson(value) ? undefined : UNSTORABLE;
    },
  };
}
