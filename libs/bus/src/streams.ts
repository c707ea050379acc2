import {
  jetstream,
  JetStreamApiCodes,
  JetStreamApiError,
  jetstreamManager,
  type StreamConfig,
} from '@nats-io/jetstream';
import type { JetStreamClient, JetStreamManager } from '@nats-io/jetstream';
import type { NatsLink } from './nats-link';

const REQUEST_TIMEOUT_MS = 2000;

export type StreamDefinition = Partial<StreamConfig> & { name: string };

/** JetStream. Whoever needs a stream creates it, so a new or wiped NATS needs no set-up. */
export class Streams {
  private readonly creating = new Map<string, Promise<void>>();

  constructor(
    private readonly link: NatsLink,
    readonly replicas: number,
  ) {}

  get client(): JetStreamClient {
    return jetstream(this.link.connection, { timeout: REQUEST_TIMEOUT_MS });
  }

  manager(): Promise<JetStreamManager> {
    return jetstreamManager(this.link.connection, { checkAPI: false, timeout: REQUEST_TIMEOUT_MS });
  }

  /** Creates the stream if it is missing, and gives it the configured number of replicas. */
  ensure(stream: StreamDefinition): Promise<void> {
    let creation = this.creating.get(stream.name);
    if (!creation) {
      creation = this.create(stream).finally(() => this.creating.delete(stream.name));
      this.creating.set(stream.name, creation);
    }
    return creation;
  }

  /** Resolves once the stream has stored the message. An `id` that it saw lately is stored once. */
  async publish(
    stream: StreamDefinition,
    subject: string,
    payload: string,
    id?: string,
  ): Promise<void> {
    try {
      await this.client.publish(subject, payload, { msgID: id });
    } catch {
      await this.ensure(stream);
      await this.client.publish(subject, payload, { msgID: id });
    }
  }

  private async create(stream: StreamDefinition): Promise<void> {
    const { streams } = await this.manager();
    const existing = await streams.info(stream.name).catch((error: unknown) => {
      // During an election NATS gives no answer, which does not mean that the stream is gone.
      if (isMissingStream(error)) return undefined;
      throw error;
    });
    if (!existing) {
      await streams.add({ ...stream, num_replicas: this.replicas });
    } else if (existing.config.num_replicas < this.replicas) {
      await streams.update(stream.name, { num_replicas: this.replicas });
    }
  }
}

export function isMissingStream(error: unknown): boolean {
  return error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
}
