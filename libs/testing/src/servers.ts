import {
  type EmbeddedServer,
  type NatsOptions,
  startEmbeddedNats,
  startEmbeddedPostgres,
} from '@passgate/embedded';
import { scratchFolder } from './scratch-folder';

export interface TestServer {
  /** Includes the credentials. */
  readonly url: string;
  readonly port: number;
  stop(): Promise<void>;
  /** Starts it again, stopped or not, on the same port and data. */
  restart(): Promise<void>;
}

/** A NATS server with JetStream, for this test alone. */
export function startNats({ config }: Pick<NatsOptions, 'config'> = {}): Promise<TestServer> {
  const folder = scratchFolder();
  return restartable((port) => startEmbeddedNats({ folder, port, config }));
}

/** An empty PostgreSQL for a test that stops it. Other tests use `createDatabase`. */
export function startPostgres(): Promise<TestServer> {
  const folder = scratchFolder();
  return restartable((port) => startEmbeddedPostgres({ folder, port, durable: false }));
}

async function restartable(start: (port?: number) => Promise<EmbeddedServer>): Promise<TestServer> {
  let server = await start();
  return {
    url: server.url,
    port: server.port,
    stop: () => server.stop(),
    restart: async () => {
      server = await start(server.port);
    },
  };
}
