import { isRecord, schemaOf, type JsonSchema } from '@passgate/validation';
import { ConfigFile } from './config-file';

const VARIABLE = { type: 'string', pattern: String.raw`\$\{[A-Za-z_]\w*\}` };

/** The JSON Schema of the config file as it is typed, before variables are filled in. */
export function editorSchema(): JsonSchema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Passgate config file',
    ...allowingVariables(schemaOf(ConfigFile)),
    definitions: { variable: VARIABLE },
  };
}

function allowingVariables({ description, ...schema }: JsonSchema): JsonSchema {
  const { anyOf, properties, items } = schema;
  const described = description === undefined ? {} : { description };
  if (Array.isArray(anyOf)) {
    const options = (anyOf as JsonSchema[]).map(allowingVariables);
    return { ...described, anyOf: options.flatMap((option) => option.anyOf ?? option) };
  }
  if (isRecord(properties)) {
    const fields = Object.entries(properties as Record<string, JsonSchema>);
    const allowing = fields.map(([name, field]) => [name, allowingVariables(field)] as const);
    return { ...described, ...schema, properties: Object.fromEntries(allowing) };
  }
  if (isRecord(items)) return { ...described, ...schema, items: allowingVariables(items) };
  if (!wouldRefuseVariable(schema)) return { ...described, ...schema };
  return { ...described, anyOf: [schema, { $ref: '#/definitions/variable' }] };
}

function wouldRefuseVariable({
  type,
  pattern,
  format,
  enum: choices,
  minLength,
}: JsonSchema): boolean {
  if (type === 'string') return Boolean(pattern ?? format ?? choices) || Number(minLength) > 1;
  return type === 'boolean' || type === 'integer' || type === 'number';
}
