import { fieldsOf } from './field';
import type { Dto, JsonSchema } from './field-type';

/** The JSON Schema of a class. Nested classes are inlined, unless `describe` refers to them. */
export function schemaOf(
  dto: Dto,
  describe: (nested: Dto) => JsonSchema = (nested) => schemaOf(nested),
): JsonSchema {
  const fields = fieldsOf(dto);
  const required = fields.filter(({ optional }) => !optional).map(({ name }) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(
      fields.map(({ name, type, about }) => [
        name,
        { ...type.schema(describe), ...(about && { description: about }) },
      ]),
    ),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}
