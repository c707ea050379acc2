import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as ClientV1 } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as TransportV1 } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { createMcpHandler, fromJsonSchema, McpServer } from '@modelcontextprotocol/server';
import { eventually, startGateway, type HttpMock, type TestGateway } from '@passgate/testing';
import { McpProject, rpc, toolCall, type McpCaller } from './mcp-project';
import { serveFetch, startEverything } from './sdk-servers';

let gateway: TestGateway;
let everything: HttpMock;
let modern: HttpMock;
const waits: AbortSignal[] = [];

const bridge = new McpProject(() => gateway, 'ai_gateway');
const servers = new McpProject(() => gateway);
const [bridgeCaller, caller, other] = [bridge.caller(), servers.caller(), servers.caller()];

/** Speaks nothing but 2026-07-28, and refuses a call whose region is not in a header too. */
function modernServer(): McpServer {
  const server = new McpServer({ name: 'modern', version: '1' });
  const inputSchema = fromJsonSchema<{ region: string }>({
    type: 'object',
    properties: { region: { type: 'string', 'x-mcp-header': 'Region' } as object },
  });
  server.registerTool('where', { inputSchema }, ({ region }) => ({
    content: [{ type: 'text', text: region }],
  }));
  server.registerTool('wait', {}, ({ mcpReq }) => new Promise(() => waits.push(mcpReq.signal)));
  server.registerResource('note', 'notes://one', {}, ({ href }) => ({
    contents: [{ uri: href, text: 'A note.' }],
  }));
  return server;
}

beforeAll(async () => {
  const handler = createMcpHandler(modernServer, { legacy: 'reject' });
  [everything, modern] = await Promise.all([startEverything(), serveFetch(handler.fetch)]);
  const endpoint = { credential: 'echo', provider_model: 'echo', expose_as_mcp_tool: true };
  const untyped = { properties: { city: { type: 'string' }, anything: true }, required: ['city'] };
  gateway = await startGateway({
    processes: ['rest', ['mcp-bridge'], ['mcp-bridge']],
    config: {
      credentials: [{ name: 'echo', provider: 'echo' }],
      projects: [
        bridge.config({
          endpoints: [
            { ...endpoint, name: 'Repeat' },
            { ...endpoint, name: 'Weather', input_schema: untyped },
          ],
        }),
        servers.config({
          mcp_servers: [
            { name: 'all', url: everything.url },
            { name: 'new', url: modern.url },
          ],
        }),
      ],
    },
  });
  // On a busy machine, a server's first answer could miss the deadline of a list.
  await Promise.all([caller.call('all__echo'), caller.call('new__where')]);
}, 180_000);

afterAll(() => Promise.all([gateway.stop(), everything.stop(), modern.stop()]));

const INFO = { name: 'test', version: '1' };
const optionsOf = ({ token }: McpCaller) => ({
  requestInit: { headers: { authorization: `Bearer ${token}` } },
});

async function connectV1(as: McpCaller) {
  const client = new ClientV1(INFO);
  await client.connect(new TransportV1(new URL(as.url), optionsOf(as)));
  const call = (name: string, input: Record<string, unknown>, options = {}) =>
    client.callTool({ name, arguments: input }, undefined, options);
  return { client, call };
}

const connectV2 = (mode: 'legacy' | { pin: string }) => async (as: McpCaller) => {
  const client = new Client(INFO, { versionNegotiation: { mode } });
  await client.connect(new StreamableHTTPClientTransport(new URL(as.url), optionsOf(as)));
  const call = (name: string, input: Record<string, unknown>, options = {}) =>
    client.callTool({ name, arguments: input }, options);
  return { client, call };
};

describe.each([
  ['1.x', connectV1],
  ['2.x with a handshake', connectV2('legacy')],
  ['2.x on 2026-07-28', connectV2({ pin: '2026-07-28' })],
])('over two replicas, the official client %s', (_, connect) => {
  it('lists and calls endpoints, also one whose schema names no type', async () => {
    const { client, call } = await connect(bridgeCaller);
    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(['repeat', 'weather']);
    expect(await call('repeat', { message: 'Hi' })).toMatchObject({ content: [{ text: 'Hi' }] });
    expect(await call('weather', { city: 'Oslo' })).toMatchObject({
      content: [{ text: '{"city":"Oslo"}' }],
    });
    await client.close();
  });

  it("uses the reference server's tools, with progress", async () => {
    const { client, call } = await connect(caller);
    const names = (await client.listTools()).tools.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(['all__echo', 'all__get-sum', 'new__where']));
    for (let n = 0; n < 6; n++) {
      expect(await call('all__echo', { message: `é${n}` })).toMatchObject({
        content: [{ text: `Echo: é${n}` }],
      });
    }
    expect(await call('all__get-structured-content', { location: 'Chicago' })).toMatchObject({
      structuredContent: { temperature: expect.any(Number) },
    });

    const steps: unknown[] = [];
    const onprogress = (step: unknown) => steps.push(step);
    await call('all__trigger-long-running-operation', { duration: 0.1, steps: 2 }, { onprogress });
    expect(steps[0]).toMatchObject({ progress: 1, total: 2 });
    await client.close();
  });

  it('uses prompts, resources and completion', async () => {
    const { client } = await connect(caller);
    expect((await client.listPrompts()).prompts.map(({ name }) => name)).toContain(
      'all__args-prompt',
    );
    const prompt = await client.getPrompt({
      name: 'all__args-prompt',
      arguments: { city: 'Oslo' },
    });
    expect(JSON.stringify(prompt.messages)).toContain('Oslo');
    expect(
      await client.complete({
        ref: { type: 'ref/prompt', name: 'all__completable-prompt' },
        argument: { name: 'department', value: 'Eng' },
      }),
    ).toMatchObject({ completion: { values: ['Engineering'] } });

    const { resources } = await client.listResources();
    const [template = ''] = (await client.listResourceTemplates()).resourceTemplates.map(
      ({ uriTemplate }) => uriTemplate,
    );
    expect(resources.map(({ uri }) => uri)).toContain('notes://one');
    for (const uri of [resources[0]?.uri ?? '', 'notes://one', template.replace(/\{.*\}/, '7')]) {
      expect(await client.readResource({ uri })).toMatchObject({ contents: [{ uri }] });
    }
    expect(
      await client.complete({
        ref: { type: 'ref/resource', uri: template },
        argument: { name: 'resourceId', value: '7' },
      }),
    ).toMatchObject({ completion: { values: ['7'] } });
    await expect(client.readResource({ uri: 'no://such' })).rejects.toMatchObject({ code: -32602 });
    await client.close();
  });

  it('reaches a server of 2026-07-28 that wants an argument in a header', async () => {
    const { client, call } = await connect(caller);
    for (const region of ['west', ' Zürich\r\nx: y', '=?base64?eA==?=', '']) {
      expect(await call('new__where', { region })).toMatchObject({ content: [{ text: region }] });
    }
    await client.close();
  });
});

test('a plain caller gets none of the members that describe the hop from a newer server', async () => {
  expect((await caller.post(rpc('resources/read', { uri: 'notes://one' }))).body.result).toEqual({
    contents: [{ uri: 'notes://one', text: 'A note.' }],
  });
});

test('a caller that leaves cancels its call on a server of 2026-07-28', async () => {
  const leaving = new AbortController();
  const call = caller.post(toolCall('new__wait'), { signal: leaving.signal });
  await eventually(() => expect(waits).toHaveLength(1));
  leaving.abort();
  await expect(call).rejects.toThrow();
  await eventually(() => expect(waits[0]?.aborted).toBe(true));
});

test("what one token leaves in a server's session is not there for another", async () => {
  const uri = 'demo://resource/session/mine.gz';
  const read = rpc('resources/read', { uri }, 2);
  const make = toolCall('all__gzip-file-as-resource', { name: 'mine.gz', data: 'data:,private' });
  // One batch runs on one replica.
  expect((await caller.post([make, read])).body).toMatchObject([
    { result: { content: [{ uri }] } },
    { result: { contents: [{ uri }] } },
  ]);
  for (let n = 0; n < 8; n++) {
    const answer = await other.post<object[]>([rpc('resources/list'), read]);
    expect(JSON.stringify(answer.body[0])).not.toContain(uri);
    expect(answer.body[1]).toMatchObject({ error: { code: -32602 } });
  }
});

test('either replica serves alone', async () => {
  await gateway.processes[1]?.kill();
  await eventually(async () => {
    expect(await caller.call('all__get-sum', { a: 1, b: 2 })).toMatchObject({
      result: { content: [{ text: expect.stringContaining('3') }] },
    });
  });
});
