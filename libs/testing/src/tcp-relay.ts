import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface TcpRelay {
  /** The target's URL, with the relay's port. */
  readonly url: string;
  /** Breaks every connection, and each new one. */
  cut(): void;
  /** Holds all bytes back and tells neither side, as a network partition does. */
  stall(): void;
  /** Ends a cut or a stall. */
  mend(): void;
  stop(): Promise<void>;
}

/** Stands between a client and the loopback server at `targetUrl`. */
export async function startTcpRelay(targetUrl: string): Promise<TcpRelay> {
  const url = new URL(targetUrl);
  const targetPort = Number(url.port);
  const sockets = new Set<Socket>();
  let state: 'open' | 'cut' | 'stalled' = 'open';

  const forward = (from: Socket, to: Socket): void => {
    sockets.add(from.setNoDelay());
    from.on('data', (bytes) => to.write(bytes));
    from.on('error', () => to.destroy());
    from.on('close', () => {
      sockets.delete(from);
      to.end();
    });
    if (state === 'stalled') from.pause();
  };
  const server = createServer((client) => {
    if (state === 'cut') return void client.destroy();
    const target = connect(targetPort, '127.0.0.1');
    forward(client, target);
    forward(target, client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.port = String((server.address() as AddressInfo).port);

  const enter = (next: typeof state, action: 'destroy' | 'pause' | 'resume'): void => {
    state = next;
    for (const socket of sockets) socket[action]();
  };
  return {
    url: url.href,
    cut: () => enter('cut', 'destroy'),
    stall: () => enter('stalled', 'pause'),
    mend: () => enter('open', 'resume'),
    stop: async () => {
      enter('cut', 'destroy');
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
