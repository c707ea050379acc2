/* eslint-disable @typescript-eslint/no-deprecated -- The suite tests logging. */
import {
  completable,
  fromJsonSchema,
  McpServer,
  ResourceTemplate,
  type ContentBlock,
  type GetPromptResult,
} from '@modelcontextprotocol/server';
import { z } from 'zod';
import { ask, PROMPT_QUESTION, QUESTIONS, verifyState } from './fixture-questions';

const ABOUT = { description: 'For the conformance suite.' };
const BYTES = Buffer.from('bytes').toString('base64');
const IMAGE: ContentBlock = { type: 'image', data: BYTES, mimeType: 'image/png' };

const text = (said: string): ContentBlock => ({ type: 'text', text: said });
const embedded = (uri: string): ContentBlock => ({
  type: 'resource',
  resource: { uri, mimeType: 'text/plain', text: 'Embedded.' },
});
const saying = (...blocks: ContentBlock[]): GetPromptResult => ({
  messages: blocks.map((content) => ({ role: 'user', content })),
});

const CONTENT_BY_TOOL: Record<string, ContentBlock[]> = {
  test_simple_text: [text('Text.')],
  test_image_content: [IMAGE],
  test_audio_content: [{ type: 'audio', data: BYTES, mimeType: 'audio/wav' }],
  test_embedded_resource: [embedded('test://embedded-resource')],
  test_multiple_content_types: [text('Text.'), IMAGE, embedded('test://mixed-content-resource')],
};

const SCHEMA_BY_TOOL: Record<string, object> = {
  with_a_header: {
    type: 'object',
    properties: { zone: { type: 'string', 'x-mcp-header': 'Zone' } },
  },
  json_schema_2020_12_tool: {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    type: 'object',
    $defs: { address: { $anchor: 'addressDef', type: 'string' } },
    properties: { from: { $ref: '#addressDef' }, to: { $ref: '#addressDef' } },
    additionalProperties: false,
    allOf: [{ anyOf: [{ required: ['from'] }, { required: ['to'] }] }],
    if: { required: ['from'] },
    then: { required: ['to'] },
    else: { maxProperties: 1 },
  },
};

/** The upstream that the suite expects, under the names that its scenarios give. */
export function fixtureServer(): McpServer {
  const server = new McpServer(
    { name: 'fixture', version: '1' },
    { capabilities: { logging: {} }, requestState: { verify: verifyState } },
  );
  addTools(server);
  addPrompts(server);
  addResources(server);
  return server;
}

function addTools(server: McpServer): void {
  for (const [name, content] of Object.entries(CONTENT_BY_TOOL)) {
    server.registerTool(name, ABOUT, () => ({ content }));
  }
  for (const [name, schema] of Object.entries(SCHEMA_BY_TOOL)) {
    const inputSchema = fromJsonSchema(schema);
    server.registerTool(name, { ...ABOUT, inputSchema }, () => ({ content: [text('Done.')] }));
  }
  server.registerTool('test_error_handling', ABOUT, () => ({
    content: [text('It failed.')],
    isError: true,
  }));
  server.registerTool('test_tool_with_progress', ABOUT, async ({ mcpReq }) => {
    const progressToken = mcpReq._meta?.progressToken ?? '';
    for (const progress of [0, 50, 100]) {
      const params = { progressToken, progress, total: 100 };
      await mcpReq.notify({ method: 'notifications/progress', params });
    }
    return { content: [text('Done.')] };
  });
  for (const name of ['test_tool_with_logging', 'test_logging_tool']) {
    server.registerTool(name, ABOUT, async ({ mcpReq }) => {
      for (const step of ['One', 'Two', 'Three']) await mcpReq.log('info', step);
      return { content: [text('Done.')] };
    });
  }
  for (const [name, roundsFor] of Object.entries(QUESTIONS)) {
    server.registerTool(name, ABOUT, ({ mcpReq }) => {
      const answers = JSON.stringify(mcpReq.inputResponses);
      return ask(mcpReq, ...roundsFor(mcpReq)) ?? { content: [text(`state-ok ${answers}`)] };
    });
  }
}

function addPrompts(server: McpServer): void {
  const twoArguments = z.object({ arg1: completable(z.string(), () => ['a']), arg2: z.string() });
  server.registerPrompt('test_simple_prompt', ABOUT, () => saying(text('A prompt.')));
  server.registerPrompt('test_prompt_with_image', ABOUT, () => saying(IMAGE, text('An image.')));
  server.registerPrompt(
    'test_prompt_with_arguments',
    { ...ABOUT, argsSchema: twoArguments },
    ({ arg1, arg2 }) => saying(text(`${arg1} ${arg2}`)),
  );
  server.registerPrompt(
    'test_prompt_with_embedded_resource',
    { ...ABOUT, argsSchema: z.object({ resourceUri: z.string() }) },
    ({ resourceUri }) => saying(embedded(resourceUri)),
  );
  server.registerPrompt(
    'test_input_required_result_prompt',
    { ...ABOUT, argsSchema: z.object({}) },
    (_, { mcpReq }) => ask(mcpReq, PROMPT_QUESTION) ?? saying(text('A prompt.')),
  );
}

function addResources(server: McpServer): void {
  server.registerResource('text', 'test://static-text', ABOUT, ({ href }) => ({
    contents: [{ uri: href, mimeType: 'text/plain', text: 'Text.' }],
  }));
  server.registerResource('binary', 'test://static-binary', ABOUT, ({ href }) => ({
    contents: [{ uri: href, mimeType: 'image/png', blob: BYTES }],
  }));
  const template = new ResourceTemplate('test://template/{id}/data', { list: undefined });
  server.registerResource('template', template, ABOUT, ({ href }, variables) => ({
    contents: [{ uri: href, mimeType: 'application/json', text: JSON.stringify(variables) }],
  }));
}
