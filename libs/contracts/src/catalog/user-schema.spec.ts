import { describe, expect, it } from '@jest/globals';
import { assertUsableSchema, compileUserSchema } from './user-schema';

describe('compileUserSchema', () => {
  it.each([
    [{ prefixItems: [{ type: 'string' }] }],
    [
      {
        $schema: 'https://json-schema.org/draft/2020-12/schema',
        prefixItems: [{ type: 'string' }],
      },
    ],
    [{ $schema: 'https://json-schema.org/draft/2019-09/schema', items: [{ type: 'string' }] }],
    [
      {
        $schema: 'http://json-schema.org/draft-07/schema#',
        items: [{ type: 'string' }],
        'x-note': 1,
      },
    ],
  ])('reads %j by its own draft', (schema) => {
    const validate = compileUserSchema(schema);
    expect([validate(['a']), validate([1])]).toEqual([true, false]);
  });

  it('tells patterns apart, and runs one that would backtrack without end', () => {
    const validate = compileUserSchema({
      properties: { a: { pattern: '^(a+)+$' }, b: { pattern: '\\u0062' } },
    });
    expect(validate({ a: 'aa', b: 'abc' })).toBe(true);
    expect(validate({ b: 'aa' })).toBe(false);
    expect(validate({ a: `${'a'.repeat(5000)}!` })).toBe(false);
  });

  it('checks formats', () => {
    const validate = compileUserSchema({ format: 'date' });
    expect([validate('2030-02-28'), validate('2030-02-30')]).toEqual([true, false]);
  });

  it('keeps apart two schemas with one $id', () => {
    const [text, number] = ['string', 'number'].map((type) =>
      compileUserSchema({ $id: 'urn:x:a', type }),
    );
    expect([text!('a'), number!('a')]).toEqual([true, false]);
  });

  it('finds a duplicate among many objects, whatever the order of their keys', () => {
    const validate = compileUserSchema({ uniqueItems: true });
    const items = Array.from({ length: 50_000 }, (_, id) => ({ id, kind: 'a' }));
    expect(validate([...items, 1, '1'])).toBe(true);
    expect(validate([...items, { kind: 'a', id: 7 }])).toBe(false);
  });
});

describe('assertUsableSchema', () => {
  it('refuses a schema that is too large, or whose references double at each level', () => {
    expect(() => assertUsableSchema({ title: 'a'.repeat(128 * 1024) })).toThrow('128 KiB');

    const twice = (level: number) => ({ allOf: Array(2).fill({ $ref: `#/levels/${level + 1}` }) });
    const levels = [...Array.from({ length: 50 }, (_, level) => twice(level)), { type: 'object' }];
    expect(() => assertUsableSchema({ $ref: '#/levels/0', levels })).toThrow('more than 2000 ms');
  });

  it.each([
    [{ type: 'strng' }, '#/type must be equal to one of the allowed values'],
    [{ required: 'a' }, '#/required must be array'],
    [{ $ref: 'http://127.0.0.1/other.json' }, "can't resolve reference"],
    [{ pattern: '(?=a)' }, 'error parsing regexp'],
    [{ allOf: [{ $ref: '#' }] }, 'leads back to itself'],
    [{ $async: true }, '$async is not supported'],
  ])('refuses %j', (schema, reason) => {
    expect(() => assertUsableSchema(schema)).toThrow(reason);
  });
});
