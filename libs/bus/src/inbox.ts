import { Channel, TICK_MS, type ChannelOwner } from './channel';
import { decodeFrame } from './frame';

type Publish = (subject: string, bytes: Uint8Array, replyTo: string) => void;

/** The one subscription, and the one timer, that serve all of a process's open exchanges. */
export class Inbox {
  private readonly channels = new Map<string, Channel>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS).unref();
  private opened = 0;

  constructor(
    private readonly prefix: string,
    private readonly publish: Publish,
  ) {}

  get wildcard(): string {
    return `${this.prefix}.*`;
  }

  get size(): number {
    return this.channels.size;
  }

  open(owner: ChannelOwner): Channel {
    const address = `${this.prefix}.${(this.opened++).toString(36)}`;
    const channel = new Channel(
      {
        publish: (subject, bytes) => this.publish(subject, bytes, address),
        release: () => this.channels.delete(address),
      },
      owner,
    );
    this.channels.set(address, channel);
    return channel;
  }

  /** NATS's notice that a message had no listener is the only empty message an inbox gets. */
  deliver(address: string, bytes: Uint8Array, from: string): void {
    const channel = this.channels.get(address);
    if (bytes.length === 0) return channel?.unanswered();
    const frame = decodeFrame(bytes);
    if (frame) channel?.receive(frame, from);
  }

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    for (const channel of this.channels.values()) channel.tick();
  }
}
