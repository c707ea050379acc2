/** The parts of OpenAPI and JSON Schema that the gateway's document uses. */
export interface Schema {
  $ref?: string;
  type?: string | string[];
  format?: string;
  description?: string;
  const?: unknown;
  enum?: unknown[];
  anyOf?: Schema[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
}

export type Content = Record<string, { schema: Schema }>;

interface Described {
  operationId: string;
  tags: string[];
  summary: string;
  description: string;
  parameters: {
    name: string;
    in: string;
    required: boolean;
    description?: string;
    schema: Schema;
  }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Described>>;
  components: { schemas: Record<string, Schema> };
}

export type Operation = Described & { method: string; path: string; topic: string };

export function operationsOf({ paths }: OpenApi): Operation[] {
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
      topic: operation.tags[0] ?? '',
    })),
  );
}

/** Follows a reference, keeping what was said beside it. */
export function resolved(document: OpenApi, { $ref, ...rest }: Schema): Schema {
  return { ...($ref && document.components.schemas[$ref.split('/').at(-1) ?? '']), ...rest };
}

export function typeNameOf(schema: Schema): string {
  if (schema.$ref) return 'object';
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(' | ');
  if (schema.anyOf) return schema.anyOf.map(typeNameOf).join(' | ');
  if (schema.items) return `array of ${typeNameOf(schema.items)}`;
  return schema.format ?? [schema.type ?? 'any'].flat().join(' | ');
}

/** The object that a field holds, be it inside a list or beside null. */
export function objectIn(document: OpenApi, schema: Schema): Schema | undefined {
  const { properties, required, items, anyOf } = resolved(document, schema);
  if (properties) return { properties, required };
  const inner = items ?? anyOf?.[0];
  return inner && objectIn(document, inner);
}
