import type { ServiceName } from '@passgate/contracts';
import type { HostedService } from '@passgate/runtime';

type Loader = () => Promise<{ service: HostedService }>;

/** A process loads only the services that it hosts. */
const LOADERS: Record<ServiceName, Loader> = {
  'ai-gateway': () => import('@passgate/ai-gateway'),
  'api-proxy': () => import('@passgate/api-proxy'),
  'audit-sink': () => import('@passgate/audit-sink'),
  'control-plane': () => import('@passgate/control-plane'),
  'edge-auth': () => import('@passgate/edge-auth'),
  'mcp-bridge': () => import('@passgate/mcp-bridge'),
  'token-admin': () => import('@passgate/token-admin'),
};

export function loadServices(names: readonly string[]): Promise<HostedService[]> {
  const wanted = Object.entries(LOADERS).filter(([name]) => names.includes(name));
  return Promise.all(wanted.map(async ([, load]) => (await load()).service));
}
