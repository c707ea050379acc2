import type { Tool } from '@modelcontextprotocol/server';
import type { TokenGrant } from '@passgate/contracts';
import type { Endpoint } from '@passgate/database';
import { isAllowed } from '@passgate/scopes';
import { isRecord } from '@passgate/validation';

type InputSchema = Tool['inputSchema'];

const ONE_MESSAGE: InputSchema = {
  type: 'object',
  properties: { message: { type: 'string' } },
  required: ['message'],
};

export interface EndpointTool {
  uuid: string;
  /** `provider:model`, as a token's `allowed_models` name it. */
  model: string;
  listing: Tool;
}

export function endpointToolOf(row: Endpoint & { credential: { provider: string } }): EndpointTool {
  const { uuid, slug, name, description, input_schema: schema } = row;
  return {
    uuid,
    model: `${row.credential.provider}:${row.provider_model}`,
    listing: {
      name: slug,
      description: description?.trim() ? description : name,
      inputSchema: isRecord(schema) ? asInputSchema(schema) : ONE_MESSAGE,
    },
  };
}

export function mayUse(token: TokenGrant, { uuid, model, listing }: EndpointTool): boolean {
  return (
    token.endpoint_ids?.includes(uuid) !== false &&
    isAllowed(token.allowed_tools, listing.name) &&
    isAllowed(token.allowed_models, model)
  );
}

/**
 * A client refuses the whole list over one schema that does not say `type: "object"`, or that has
 * a bare `true` or `false` for a property. Calls are checked against the endpoint's own schema.
 */
function asInputSchema(schema: Record<string, unknown>): InputSchema {
  if (!isRecord(schema.properties)) return { ...schema, type: 'object' };
  const properties = Object.entries(schema.properties).map(([name, rule]) => [
    name,
    isRecord(rule) ? rule : { ...(rule === false && { not: {} }) },
  ]);
  return { ...schema, type: 'object', properties: Object.fromEntries(properties) as never };
}
