import type { ServerResponse } from 'node:http';
import { eventually, startGateway, type TestGateway } from '@passgate/testing';
import { clearOfTheHour } from '../limits/limited-gateway';
import { McpProject, rpc, toolCall, type RpcAnswer } from './mcp-project';
import {
  said,
  sendEvent,
  sendJson,
  startScriptedServer,
  type Received,
  type ScriptedServer,
} from './scripted-server';

let gateway: TestGateway;
let one: ScriptedServer;
let two: ScriptedServer;

const project = new McpProject(() => gateway);
const [caller, other, recorded] = [project.caller(), project.caller(), project.caller()];
const onlyA = project.caller({ allowed_tools: ['a__a'] });
const limited = project.caller({ rate_limit_per_hour: 4 });

const LONG_PREFIX = 'p'.repeat(30);
const LONG_NAMES = [`${'t'.repeat(59)}1`, `${'t'.repeat(59)}2`];
const EVENTS = { headers: { accept: 'application/json, text/event-stream' } };
const RICH = {
  content: [{ type: 'text', text: 'No.', annotations: { priority: 0 }, _meta: { n: 0 } }],
  structuredContent: { nested: [null, false] },
  isError: true,
  _meta: { 'example.test/trace': 'a' },
  response: 'a member of its own',
};
const OWN_ERROR = { code: -31000, message: 'Not today.', data: { retry: false } };

const waiting: { request: Received; response: ServerResponse }[] = [];

beforeAll(async () => {
  const handlers = {
    rich: () => RICH,
    fails: ({ id }: Received, response: ServerResponse) =>
      sendJson(response, { id, error: OWN_ERROR }),
    mirror: ({ params }: Received) => ({ content: [], structuredContent: params }),
    waits: (request: Received, response: ServerResponse) =>
      void waiting.push({ request, response }),
  };
  one = await startScriptedServer({
    tools: ['a', 'b', 'b__c', 'search', ...Object.keys(handlers)],
    handlers,
  });
  two = await startScriptedServer({ tools: ['search', 'a__a', 'private', ...LONG_NAMES] });
  const mcp_servers = [
    { name: 'a', url: one.url },
    { name: 'Second', url: two.url, allowed_tools: ['sea*'] },
    { name: 'long', prefix: LONG_PREFIX, url: two.url, allowed_tools: ['t*'] },
    { name: 'bare', prefix: '', url: two.url, allowed_tools: ['search', 'a__a'] },
    { name: 'off', url: one.url, is_active: false },
  ];
  gateway = await startGateway({ config: { projects: [project.config({ mcp_servers })] } });
}, 180_000);

afterAll(() => Promise.all([gateway.stop(), one.stop(), two.stop()]));

beforeEach(() => {
  for (const list of [one.calls, two.calls, waiting]) list.length = 0;
});

const namesIn = (calls: Received[]) => calls.map(({ params }) => params.name);
const eventsIn = (text: string) =>
  [...text.matchAll(/^data: (.*)$/gm)].map(([, json = '']) => JSON.parse(json) as unknown);

describe('names', () => {
  it('lead each to its own server and tool', async () => {
    const names = ['a__b__c', 'a__search', 'a__a', 'second__search', 'search', '__a__a'];
    expect(await caller.toolNames()).toEqual(expect.arrayContaining(names));
    for (const name of names) await caller.call(name);
    expect(namesIn(one.calls)).toEqual(['b__c', 'search', 'a']);
    expect(namesIn(two.calls)).toEqual(['search', 'search', 'a__a']);
  });

  it('that are too long become distinct, stable and callable', async () => {
    const long = (await caller.toolNames())?.filter((name) => name.startsWith(LONG_PREFIX)) ?? [];
    expect(long.map(({ length }) => length)).toEqual([64, 64]);
    // This token has listed nothing.
    for (const name of long) await other.call(name);
    expect(namesIn(two.calls)).toEqual(LONG_NAMES);
  });

  it.each(['a__b', 'a_'])('cannot be made ambiguous by the prefix %s', async (prefix) => {
    const path = `/api/operator/projects/${project.uuid}/mcp-servers`;
    const [token, body] = [await gateway.adminJwt(), { name: 'x', prefix, url: one.url }];
    const { status, text } = await gateway.request('POST', path, { token, body });
    expect([status, text]).toEqual([422, expect.stringContaining('ambiguous')]);
  });
});

describe('permissions', () => {
  it('of a token hold in the list, alone and in a batch', async () => {
    await caller.toolNames();
    expect(await onlyA.toolNames()).toEqual(['a__a']);
    expect((await onlyA.call('a__b')).error?.code).toBe(-32602);
    expect((await onlyA.post([toolCall('a__b'), toolCall('a__a', {}, 2)])).body).toMatchObject([
      { id: 1, error: { code: -32602 } },
      { id: 2, result: said('a') },
    ]);
    expect(namesIn(one.calls)).toEqual(['a']);
  });

  it.each(['second__private', 'private', 'off__a', 'a__nothing'])('hide %s', async (name) => {
    expect(await caller.toolNames()).not.toContain(name);
    expect((await caller.call(name)).error).toEqual({
      code: -32602,
      message: `Unknown tool: ${name}`,
    });
    expect([...one.calls, ...two.calls]).toEqual([]);
  });

  it('of a server change at once, though its list is cached', async () => {
    const path = `/api/operator/projects/${project.uuid}/mcp-servers`;
    const [token, body] = [await gateway.adminJwt(), { name: 'late', url: two.url }];
    type Made = { data: { uuid: string } };
    const { uuid } = (await gateway.request<Made>('POST', path, { token, body })).body.data;
    expect(await caller.toolNames()).toContain('late__private');

    await gateway.request('PATCH', `${path}/${uuid}`, { token, body: { allowed_tools: [] } });
    expect(await caller.toolNames()).not.toContain('late__private');
    expect((await caller.call('late__private')).error?.code).toBe(-32602);
  });
});

describe('a call', () => {
  it('passes on arguments, _meta, results and errors unchanged', async () => {
    const params = { arguments: { a: [0, '', null] }, _meta: { traceparent: 'x' } };
    const mirrored = await caller.post(rpc('tools/call', { name: 'a__mirror', ...params }));
    expect(mirrored.body.result?.structuredContent).toEqual({ name: 'mirror', ...params });
    expect((await caller.call('a__rich')).result).toEqual(RICH);
    expect((await caller.call('a__fails')).error).toEqual(OWN_ERROR);
  });

  it('reports progress to its own caller alone, also under the token 0', async () => {
    const answers = [caller, caller, other].map((who, n) => {
      const params = { name: 'a__waits', arguments: { n }, _meta: { progressToken: 0 } };
      return who.post(rpc('tools/call', params), EVENTS);
    });
    await eventually(() => expect(waiting).toHaveLength(3));
    for (const { response } of waiting) {
      for (const { params } of waiting.map(({ request }) => request)) {
        const step = { progressToken: params._meta?.progressToken, progress: params.arguments?.n };
        sendEvent(response, { method: 'notifications/progress', params: step });
      }
    }
    for (const { request, response } of waiting) {
      sendEvent(response, { id: request.id, result: said('done') });
      response.end();
    }
    for (const [n, { text }] of (await Promise.all(answers)).entries()) {
      expect(eventsIn(text)).toMatchObject([
        { params: { progressToken: 0, progress: n } },
        { id: 1, result: said('done') },
      ]);
    }
  });

  it('is cancelled when its caller leaves', async () => {
    const leaving = new AbortController();
    const call = caller.post(toolCall('a__waits'), { signal: leaving.signal });
    await eventually(() => expect(waiting).toHaveLength(1));
    leaving.abort();
    await expect(call).rejects.toThrow();
    await eventually(() => {
      expect(waiting[0]?.response.destroyed).toBe(true);
      expect(one.received.find(({ method }) => method === 'notifications/cancelled')).toMatchObject(
        {
          method: 'notifications/cancelled',
          params: { requestId: waiting[0]?.request.id },
        },
      );
    });
  });

  it("does not leave the server waiting for an answer to the server's own request", async () => {
    const call = caller.call('a__waits');
    await eventually(() => expect(waiting).toHaveLength(1));
    const [{ request, response }] = waiting as [(typeof waiting)[0]];
    sendEvent(response, { id: 'p', method: 'ping' });
    sendEvent(response, { id: 'r', method: 'roots/list' });
    await eventually(() => {
      expect(one.received).toContainEqual(expect.objectContaining({ id: 'p', result: {} }));
      expect(one.received).toContainEqual(
        expect.objectContaining({ id: 'r', error: expect.objectContaining({ code: -32601 }) }),
      );
    });
    // The stream stays open after the response.
    sendEvent(response, { id: request.id, result: said('done') });
    expect((await call).result).toEqual(said('done'));
    await eventually(() => expect(response.destroyed).toBe(true));
  });

  it("runs in its token's own session, and costs the server one request", async () => {
    for (const who of [caller, other]) await who.toolNames();
    const before = one.received.length;
    for (const who of [caller, other, caller]) await who.call('a__a');
    const [first, second, third] = one.calls.map(({ headers }) => headers['mcp-session-id']);
    expect([second === first, third === first]).toEqual([false, true]);
    // A list that has just gone stale is read again on the side.
    const sent = one.received.slice(before).filter(({ method }) => method !== 'tools/list');
    expect(sent).toHaveLength(3);
  });
});

test('each call counts against a rate limit, and a batch fits whole or not at all', async () => {
  await clearOfTheHour(20_000);
  const batchOf = (length: number) => Array.from({ length }, (_, id) => toolCall('a__a', {}, id));
  const answers = [];
  for (const body of [rpc('initialize'), batchOf(3), batchOf(2), ...batchOf(2), rpc('ping')]) {
    answers.push(await limited.post(body));
  }
  expect(
    answers.map(({ status, headers }) => [status, headers.get('ratelimit-remaining')]),
  ).toEqual([
    [200, null],
    [200, '1'],
    [429, '1'],
    [200, '0'],
    [429, '0'],
    [200, null],
  ]);
  expect(one.calls).toHaveLength(4);
  expect(answers[4]?.body).toMatchObject({
    ok: false,
    error: 'Rate limit exceeded.',
    scope: 'hour',
  });
  expect(answers[4]?.headers.get('retry-after')).toMatch(/^\d+$/);
  expect((await limited.logged(8)).filter(({ status }) => status === 429)).toHaveLength(2);
});

test('each call has one record, which names the tool', async () => {
  const names = ['a__a', 'a__fails', 'a__nothing', 'a__rich'];
  const { headers } = await recorded.post<RpcAnswer[]>(names.map((name) => toolCall(name)));
  await recorded.logged(4);
  await recorded.post(rpc('ping'));
  expect(await recorded.logged(5)).toMatchObject([
    { kind: 'mcp', target: 'a__a', status: 200, request_id: headers.get('x-request-id') },
    { target: 'a__fails', status: 502, error: 'The call ended in error -31000.' },
    { target: 'a__nothing', status: 404 },
    { target: 'a__rich', status: 200, error: 'The tool reported an error.' },
    { target: null, status: 200 },
  ]);
});
