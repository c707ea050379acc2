// An MCP tool call through the gateway, beside the same call made directly.
import { randomUUID } from 'node:crypto';
import { startGateway } from '@passgate/testing';
import { printMachine, printTable, rounded } from './rig/figures';
import type { Call } from './rig/load';
import { TOKENS } from './rig/passgate';
import { childrenRunning } from './rig/processes';
import { cpuBreakdown, takeTurns, type Contender, type Standing } from './rig/rounds';
import { startUpstream } from './rig/upstream';

const PROJECT = randomUUID();
const MODERN = '2026-07-28';
const TOOL = 'bench__ping';

const upstream = await startUpstream();
const project = {
  name: 'Tools',
  uuid: PROJECT,
  project_type: 'mcp_gateway',
  mcp_servers: [{ name: 'bench', url: upstream.mcp, secret: 'a secret that the upstream ignores' }],
  tokens: [{ name: 'plain', token: TOKENS.plain }],
};
const gateway = await startGateway({
  processes: [['edge-auth'], ['mcp-bridge'], 'rest'],
  config: { projects: [project] },
});

function callOf(url: string, name: string, revision: string): Call {
  const isModern = revision === MODERN;
  const _meta = {
    'io.modelcontextprotocol/protocolVersion': revision,
    'io.modelcontextprotocol/clientCapabilities': {},
  };
  const params = { name, arguments: { text: 'x'.repeat(1024) }, ...(isModern && { _meta }) };
  return {
    url,
    headers: {
      authorization: `Bearer ${TOKENS.plain}`,
      accept: 'application/json, text/event-stream',
      'mcp-protocol-version': revision,
      ...(isModern && { 'mcp-method': 'tools/call', 'mcp-name': name }),
    },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }),
  };
}

const pids = gateway.processes.map(({ pid }) => pid);
const contenders: Contender[] = [
  { name: 'Direct', call: callOf(upstream.mcp, 'ping', '2025-11-25') },
  ...['2025-11-25', MODERN].map((revision) => ({
    name: `Passgate, ${revision}`,
    call: callOf(`${gateway.url}/api/${PROJECT}/mcp`, TOOL, revision),
    groups: {
      edge: pids.slice(0, 1),
      'mcp-bridge': pids.slice(1, 2),
      'other services': pids.slice(2),
      NATS: childrenRunning('nats-server'),
      PostgreSQL: childrenRunning('postgres'),
    },
  })),
];

function report(connections: number, standings: Standing[]): void {
  const [direct, ...ours] = standings as [Standing, ...Standing[]];
  const rows = standings.map((standing) => {
    const beside = (text: string): string => (standing === direct ? '' : text);
    return {
      Path: standing.name,
      'Calls/s': rounded(standing.perSecond),
      'CPU µs': beside(rounded(standing.cpuUs)),
      'Added p50 ms': beside(rounded(standing.p50Ms - direct.p50Ms, 2)),
      'Added p99 ms': beside(rounded(standing.p99Ms - direct.p99Ms, 2)),
      Failed: standing.failures,
    };
  });
  printTable(`1 KB tool call, ${connections} at a time`, rows);
  for (const standing of ours) console.log(`CPU µs of ${standing.name}: ${cpuBreakdown(standing)}`);
}

try {
  printMachine();
  for (const connections of [64, 1]) report(connections, await takeTurns(contenders, connections));

  // A JSON-RPC error comes with HTTP 200, so the load generator takes it for a success.
  const [errors] = await gateway.sql<{ count: number }>(
    'SELECT count(*)::int FROM request_logs WHERE status NOT IN (200, 499)',
  );
  console.log(`\nCalls that the request log shows as errors: ${errors?.count ?? 'unknown'}.`);
} finally {
  await gateway.stop();
}
