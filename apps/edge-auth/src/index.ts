import type { HostedService } from '@passgate/runtime';
import { startEdge } from './server/start-edge';

export const service: HostedService = { name: 'edge-auth', start: startEdge };
