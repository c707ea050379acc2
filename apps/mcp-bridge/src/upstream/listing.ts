import { ProtocolError, ProtocolErrorCode } from '@modelcontextprotocol/server';
import { formatBytes, INPUT_LIMITS } from '@passgate/contracts';
import type { Json } from './messages';
import type { Question } from './modern-request';
import type { Upstream } from './upstream';

const FRESH_MS = 10_000;
const MAX_PAGES = 1000;

/** One of the lists that a server may have. */
export interface ListKind<Item> {
  method: string;
  capability: string;
  /** The result's member that holds the items. */
  member: string;
  /** Puts right what has only one possible meaning. */
  mend?: (value: unknown) => unknown;
  isItem: (value: unknown) => value is Item;
  /** What callers know an item by. Undefined for one that the operator keeps from them. */
  keyOf: (item: Item, upstream: Upstream) => string | undefined;
}

interface Source {
  upstream: Upstream;
  terms: { capabilities: Json };
  ask(question: Question): Promise<Json>;
}

/** A server's items, as it sent them, by what callers know them by. */
export type Items<Item> = ReadonlyMap<string, Item>;

/** One list of one session, kept briefly. */
export class Listing<Item> {
  /** However old. Undefined before the first reading, and after one that failed. */
  last: Items<Item> | undefined;

  private readAt = 0;
  private reading: Promise<Items<Item>> | undefined;

  constructor(
    private readonly source: Source,
    private readonly kind: ListKind<Item>,
  ) {}

  fresh(): Promise<Items<Item>> {
    const isFresh = performance.now() - this.readAt < FRESH_MS;
    return this.last && isFresh ? Promise.resolve(this.last) : this.reread();
  }

  /** A known item costs no wait. Nothing is called unknown before the server has been asked. */
  async find(key: string): Promise<Item | undefined> {
    const known = this.last?.get(key);
    if (known === undefined) return (await this.reread()).get(key);
    this.fresh().catch(() => undefined);
    return known;
  }

  private reread(): Promise<Items<Item>> {
    return (this.reading ??= this.readPages()
      .then(
        (items) => {
          this.readAt = performance.now();
          return (this.last = items);
        },
        (error: unknown) => {
          this.last = undefined;
          throw error;
        },
      )
      .finally(() => (this.reading = undefined)));
  }

  /** An item that breaks the protocol is left out: a client would refuse the whole list over it. */
  private async readPages(): Promise<Items<Item>> {
    const { upstream, terms } = this.source;
    const { capability, member, mend, isItem, keyOf } = this.kind;
    const items = new Map<string, Item>();
    if (!terms.capabilities[capability]) return items;

    const cursors = new Set<string | undefined>();
    let cursor: string | undefined;
    let length = 0;
    while (!cursors.has(cursor) && cursors.size < MAX_PAGES) {
      cursors.add(cursor);
      const page = await this.readPage(cursor);
      const listed = page[member];
      if (!Array.isArray(listed)) throw upstream.failure('sent a malformed list');
      length += JSON.stringify(page).length;
      if (length > INPUT_LIMITS.mcpBodyBytes) {
        throw upstream.failure(`has a list of over ${formatBytes(INPUT_LIMITS.mcpBodyBytes)}`);
      }
      for (const item of (mend ? listed.map(mend) : listed).filter(isItem)) {
        const key = keyOf(item, upstream);
        if (key !== undefined) items.set(key, item);
      }
      cursor = typeof page.nextCursor === 'string' ? page.nextCursor : undefined;
    }
    return items;
  }

  private async readPage(cursor: string | undefined): Promise<Json> {
    const { method, member } = this.kind;
    try {
      return await this.source.ask({ method, params: { cursor } });
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      // Many servers that have resources know nothing of templates.
      if (error.code === (ProtocolErrorCode.MethodNotFound as number)) return { [member]: [] };
      throw this.source.upstream.failure(`answered ${method} with error ${error.code}`);
    }
  }
}
