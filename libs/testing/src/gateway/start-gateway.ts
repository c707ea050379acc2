import { randomBytes } from 'node:crypto';
import type { ServiceName } from '@passgate/contracts';
import { scratchFolder } from '../scratch-folder';
import { startTcpRelay } from '../tcp-relay';
import { startBackingServers } from './backing-servers';
import type { Variables } from './cli-process';
import { ServiceProcess } from './service-process';
import { ADMIN, type GatewayProcess, TestGateway, writeConfig } from './test-gateway';

/** `'all'` is every service, and `'rest'` every one that no other process names. */
export type Hosted = ServiceName[] | 'all' | 'rest';

export interface GatewayOptions {
  /**
   * What each process hosts. The default, `['all']`, is the cheapest. `['all', ['edge-auth']]`
   * has two edges; `['rest', ['ai-gateway'], ['ai-gateway']]` has two AI workers on their own.
   */
  processes?: Hosted[];
  /** The content of a config file, applied before the gateway is ready. */
  config?: object;
  env?: Variables;
  /** Further variables for one process, by its index in `processes`. */
  envOf?: (index: number) => Variables;
  /** A PostgreSQL server of its own, which the test may stop. Costs about a second. */
  ownPostgres?: boolean;
  /** Each process reaches NATS through its own `relay`, which the test may cut or stall. */
  relayNats?: boolean;
}

/** Runs the built command in real processes, on a fresh database and a NATS of their own. */
export async function startGateway(options: GatewayOptions = {}): Promise<TestGateway> {
  const { processes: layout = ['all'], config, ownPostgres = false } = options;
  const servers = await startBackingServers(ownPostgres);
  const env = {
    DATABASE_URL: servers.databaseUrl,
    NATS_URL: servers.nats.url,
    PASSGATE_MASTER_KEY: randomBytes(32).toString('base64'),
    PASSGATE_DATA_DIR: scratchFolder(),
    PASSGATE_ADMIN_PASSWORD: ADMIN.password,
    PASSGATE_CONFIG: config && writeConfig(config),
    SSRF_ALLOWED_HOSTS: '127.0.0.1',
    ...options.env,
  };

  const processes: GatewayProcess[] = [];
  for (const [index, hosted] of layout.entries()) {
    const relay = options.relayNats ? await startTcpRelay(servers.nats.url) : undefined;
    const own = { ...env, ...(relay && { NATS_URL: relay.url }), ...options.envOf?.(index) };
    const left = hosted === 'rest' ? layout.filter((other) => Array.isArray(other)).flat() : [];
    const named = Array.isArray(hosted) ? hosted : ['all'];
    const serving = await ServiceProcess.spawn(
      [...named, ...left.flatMap((name) => ['--except', name])],
      own,
    );
    const hostsEdge = (Array.isArray(hosted) ? hosted : undefined)?.includes('edge-auth');
    processes.push(
      Object.assign(serving, { relay, hostsEdge: hostsEdge ?? !left.includes('edge-auth') }),
    );
  }

  const gateway = new TestGateway(processes, env, servers);
  try {
    await Promise.all(processes.map((serving) => serving.ready()));
  } catch (error) {
    await gateway.stop();
    throw error;
  }
  return gateway;
}
