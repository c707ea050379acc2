import { Ajv } from 'ajv';
import fc from 'fast-check';
import { check } from './check';
import { jsonObject, list, nested, orNull } from './compound-types';
import { Field, OptionalField } from './field';
import { count, text } from './scalar-types';
import { schemaOf } from './schema-of';

class Part {
  @Field(count())
  size!: number;
}

class Thing {
  @Field(text())
  name!: string;

  @OptionalField(orNull(nested(Part)))
  main?: Part | null;

  @OptionalField(list(nested(Part)))
  parts?: Part[];

  @OptionalField(jsonObject())
  metadata?: object;
}

const problemsOf = (input: unknown) =>
  check(Thing, input).problems?.map(({ path, message }) => `${path.join('.')} ${message}`);

test('each problem names its field, however deep', () => {
  expect(problemsOf({ nmae: 'a', parts: [{ size: 1 }, { size: 0 }] })).toEqual([
    'nmae is not a known field; did you mean "name"?',
    'name is required',
    'parts.1.size must be a whole number from 1 to 2000000000',
  ]);
});

test.each(['a\0', 'a\uD800'])('text that PostgreSQL cannot store is refused (%j)', (bad) => {
  expect(problemsOf({ name: bad, metadata: { deep: [{ [bad]: 1 }] } })).toHaveLength(2);
});

test('a free-form object is kept as it was sent, whatever its keys', () => {
  const json = '{"constructor":{"a":1},"__proto__":{"b":2},"toString":3,"x":{"constructor":"c"}}';
  const { value } = check(Thing, { name: 'a', metadata: JSON.parse(json) });
  expect(JSON.stringify(value?.metadata)).toBe(json);
});

test('a field that was left out stays out', () => {
  expect(Object.keys(check(Thing, { name: 'a', main: null }).value!)).toEqual(['name', 'main']);
});

test('the check and the published schema accept the same inputs', () => {
  const fitsSchema = new Ajv().compile(schemaOf(Thing));
  const keys = fc.constantFrom('size', 'size', 'constructor', '__proto__', 'toString', 'other');
  const { any } = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, 0, 1, 1.5, '', 'a'),
      fc.array(tie('any'), { maxLength: 2 }),
      fc.dictionary(keys, tie('any'), { maxKeys: 2 }),
    ),
  }));
  const things = fc.record(
    { name: fc.constant('a'), main: any, parts: any, metadata: any, constructor: any },
    { requiredKeys: ['name'] },
  );
  const property = fc.property(things, fc.nat(4), (thing, kept) => {
    const [name, ...others] = Object.entries(thing);
    const input = JSON.parse(
      JSON.stringify(Object.fromEntries([name!, ...others.slice(kept, kept + 1)])),
    );
    expect(check(Thing, input).problems === undefined).toBe(fitsSchema(input));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
