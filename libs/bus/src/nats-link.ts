import { setTimeout as sleep } from 'node:timers/promises';
import {
  AuthorizationError,
  connect,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import type { Log } from '@passgate/telemetry';
import { BusFailure } from './failures';
import { natsOptions, type NatsSettings } from './nats-options';

const RETRY_MS = 250;

/** A process's connection to NATS. It waits for a server, and reconnects for ever. */
export class NatsLink {
  /** The connection, once there has been one. Rejects if NATS refuses our credentials. */
  readonly established: Promise<NatsConnection>;

  private current: NatsConnection | undefined;
  private outgoing: { subject: string; bytes: Uint8Array; reply?: string }[] = [];
  private up = false;
  private closing = false;
  private readonly interruptionListeners: (() => void)[] = [];

  constructor(
    private readonly settings: NatsSettings,
    private readonly inboxPrefix: string,
    private readonly log: Log,
  ) {
    this.established = this.dial();
    // Whoever awaits it reports the refusal; others only ever ask `isUp`.
    this.established.catch(() => undefined);
  }

  get isUp(): boolean {
    return this.up;
  }

  /** Throws at once while there is none, so that no request queues behind an outage. */
  get connection(): NatsConnection {
    if (!this.current || !this.up) throw new BusFailure('The message bus is unavailable.');
    return this.current;
  }

  /**
   * Fire and forget. What is lost here, the peer notices as a gap or a silence. All that one turn of
   * the event loop publishes leaves in one write, which costs far more than a message does.
   */
  publish(subject: string, bytes: Uint8Array, reply?: string): void {
    if (this.outgoing.push({ subject, bytes, reply }) === 1)
      setImmediate(() => this.sendOutgoing());
  }

  /** Called when the connection drops: messages may have been missed from then on. */
  onInterruption(listener: () => void): void {
    this.interruptionListeners.push(listener);
  }

  /** A connection of the caller's own. Undefined if the attempt fails, or leads to our own node. */
  async dialAnotherNode(): Promise<NatsConnection | undefined> {
    const other = await connect({ ...this.options(), reconnect: false }).catch(() => undefined);
    if (other?.info?.server_id !== this.current?.info?.server_id) return other;
    await other?.close();
    return undefined;
  }

  async close(): Promise<void> {
    this.closing = true;
    this.sendOutgoing();
    if (this.up) {
      const flushed = this.current?.flush().catch(() => undefined);
      await Promise.race([flushed, sleep(1000, undefined, { ref: false })]);
    }
    this.up = false;
    await this.current?.close();
  }

  private sendOutgoing(): void {
    const messages = this.outgoing;
    this.outgoing = [];
    for (const { subject, bytes, reply } of this.up ? messages : []) {
      try {
        this.current?.publish(subject, bytes, { reply });
      } catch (error) {
        this.log.error('NATS would not take a message.', { error });
      }
    }
  }

  private options(): NodeConnectionOptions {
    const { settings, inboxPrefix } = this;
    return { ...natsOptions(settings), inboxPrefix, name: inboxPrefix };
  }

  private async dial(): Promise<NatsConnection> {
    const options = this.options();
    for (let attempt = 0; !this.closing; attempt++) {
      try {
        return await this.adopt(await connect(options));
      } catch (error) {
        // A process that is slow to send its credentials gets the same class of error.
        if (error instanceof AuthorizationError && !/timeout/i.test(error.message)) {
          throw new Error('NATS refused the credentials in NATS_URL.', { cause: error });
        }
        if (attempt === 0) this.log.warn('Waiting for NATS.', { error });
        await sleep(RETRY_MS);
      }
    }
    throw new BusFailure('The process stopped before it reached NATS.');
  }

  private async adopt(connection: NatsConnection): Promise<NatsConnection> {
    if (this.closing) {
      await connection.close();
      throw new BusFailure('The process is stopping.');
    }
    this.current = connection;
    this.up = true;
    void this.watch(connection);
    return connection;
  }

  private async watch(connection: NatsConnection): Promise<void> {
    for await (const status of connection.status()) {
      if (status.type === 'disconnect' && !this.closing) {
        this.up = false;
        this.log.warn('Lost the connection to NATS.');
        for (const listener of this.interruptionListeners) listener();
      } else if (status.type === 'reconnect') {
        this.up = true;
        this.log.info('Reconnected to NATS.');
      } else if (status.type === 'error') {
        this.log.error('NATS reported an error.', { error: status.error });
      }
    }
  }
}
