import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { pipeline } from 'node:stream';
import { createMcpHandler } from '@modelcontextprotocol/server';
import { startGateway, startHttpMock, type HttpMock, type TestGateway } from '@passgate/testing';
import { parse } from 'yaml';
import { McpProject } from '../mcp-project';
import { serveFetch } from '../sdk-servers';
import { fixtureServer } from './fixture-server';
import { requiredBy, runSuite } from './suite';

const EXCUSED = parse(
  readFileSync('apps/e2e/src/mcp/conformance/needs-a-session.yaml', 'utf8'),
) as Record<string, Record<string, string>>;

/** The suite runs these without counting them. */
const ALSO_PASSED: Record<string, string[]> = {
  '2026-07-28': [
    'json-schema-2020-12',
    'http-header-validation',
    'http-custom-header-server-validation',
  ],
  '2025-11-25': ['json-schema-2020-12'],
};

/** It gives some answers half a second, which a busy machine can miss. */
const TIMED_SCENARIO = 'server-stateless';
const TIMED_ATTEMPTS = 5;

let gateway: TestGateway;
let upstream: HttpMock;
let shim: HttpMock;

const project = new McpProject(() => gateway);
const caller = project.caller();

beforeAll(async () => {
  upstream = await serveFetch(createMcpHandler(fixtureServer).fetch);
  const mcp_servers = [{ name: 'fixture', prefix: '', url: upstream.url }];
  gateway = await startGateway({ config: { projects: [project.config({ mcp_servers })] } });
  // On a busy machine, a server's first answer could miss the deadline of a list.
  await caller.call('test_simple_text');

  // The suite cannot send a token.
  shim = await startHttpMock(({ method, headers, body }, response) => {
    const options = { method, headers: { ...headers, authorization: `Bearer ${caller.token}` } };
    const passed = request(caller.url, { ...options, agent: false }, (answer) => {
      response.writeHead(answer.statusCode ?? 502, answer.headers);
      pipeline(answer, response, () => undefined);
    });
    passed.on('error', () => response.destroy()).end(body);
  });
}, 180_000);

afterAll(() => Promise.all([gateway.stop(), upstream.stop(), shim.stop()]));

test.each(Object.entries(EXCUSED))(
  'the gateway passes all that %s requires, but for what needs a session',
  async (revision, excused) => {
    const faults = await runSuite(shim.url, ['--requirements', revision]);
    for (let n = 1; n < TIMED_ATTEMPTS && faults.get(TIMED_SCENARIO)?.length; n++) {
      const alone = ['--scenario', TIMED_SCENARIO, '--spec-version', revision];
      for (const [name, found] of await runSuite(shim.url, alone)) faults.set(name, found);
    }

    const required = requiredBy(revision);
    const failed = [...required, ...(ALSO_PASSED[revision] ?? [])]
      .map((name) => [name, faults.get(name) ?? ['It did not run.']] as const)
      .filter(([, found]) => found.length > 0);
    expect(Object.fromEntries(failed)).toEqual(
      Object.fromEntries(Object.keys(excused).map((name) => [name, expect.any(Array)])),
    );

    const score = `${required.length - failed.length} of ${required.length}`;
    expect(readFileSync('docs/mcp.md', 'utf8')).toMatch(new RegExp(`${revision} +\\| ${score}`));
  },
  600_000,
);
