import type { TokenGrant } from '@passgate/contracts';
import { isAllowed, matchesWildcard } from '@passgate/scopes';
import type { Items, Listing, ListKind } from '../upstream/listing';
import type { Session } from '../upstream/session';
import type { Sessions } from '../upstream/sessions';
import type { Upstream } from '../upstream/upstream';
import { RESOURCES, TEMPLATES, TOOLS } from './list-kinds';
import type { Servers } from './servers';

const LIST_DEADLINE_MS = 5000;
const NOTHING: Items<never> = new Map<string, never>();

/** What one token finds on a project's servers. */
export class Inventory {
  constructor(
    private readonly servers: Servers,
    private readonly sessions: Sessions,
    private readonly token: TokenGrant,
    private readonly onLeftOut: (upstream: Upstream, cause: unknown) => void,
  ) {}

  use<Result>(upstream: Upstream, work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.sessions.use(upstream, this.token.id, work);
  }

  /** The items of all servers, by what callers know them by. The older server keeps a shared URI. */
  async list<Item>(kind: ListKind<Item>): Promise<[string, Item][]> {
    const lists = await Promise.all(this.servers.active.map((one) => this.itemsOf(one, kind)));
    const merged = new Map<string, Item>();
    for (const [key, item] of lists.flatMap((items) => [...items])) {
      if (!merged.has(key) && this.permits(kind, key)) merged.set(key, item);
    }
    return [...merged];
  }

  /** The server to ask for a tool or prompt. */
  serverOf<Item>(kind: ListKind<Item>, name: string): Upstream | undefined {
    return this.permits(kind, name) ? this.servers.behind(name) : undefined;
  }

  /**
   * The servers to ask for a URI or a template: the first that lists it, or else those with a
   * template that fits. A result may link to a resource that is in no list, so at last all.
   */
  async serversOf(uri: string): Promise<Upstream[]> {
    const { active } = this.servers;
    if (active.length < 2) return active;

    const lists = active.map((upstream) => ({
      upstream,
      both: Promise.all([this.itemsOf(upstream, RESOURCES), this.itemsOf(upstream, TEMPLATES)]),
    }));
    const fitting: Upstream[] = [];
    for (const { upstream, both } of lists) {
      const [resources, templates] = await both;
      if (resources.has(uri) || templates.has(uri)) return [upstream];
      if ([...templates.keys()].some((template) => fits(template, uri))) fitting.push(upstream);
    }
    return fitting.length > 0 ? fitting : active;
  }

  /** The one check, for listing and for calling. */
  private permits(kind: object, name: string): boolean {
    return kind !== TOOLS || isAllowed(this.token.allowed_tools, name);
  }

  /** Never fails. A reading that misses the deadline goes on, and serves a later list. */
  private itemsOf<Item>(upstream: Upstream, kind: ListKind<Item>): Promise<Items<Item>> {
    return new Promise((resolve) => {
      let listing: Listing<Item> | undefined;
      let isSettled = false;
      const settle = (items: Items<Item> | undefined, cause?: unknown): void => {
        if (!items && !isSettled) this.onLeftOut(upstream, cause);
        isSettled = true;
        clearTimeout(deadline);
        resolve(items ?? NOTHING);
      };
      const deadline = setTimeout(
        () => settle(listing?.last, upstream.failure('did not give its list in time')),
        Math.min(upstream.timeoutMs, LIST_DEADLINE_MS),
      );
      this.use(upstream, (session) => (listing = session.listing(kind)).fresh()).then(
        settle,
        (error: unknown) => settle(undefined, error),
      );
    });
  }
}

/** Looser than RFC 6570, but no template can make it slow. The server has the last word. */
function fits(template: string, uri: string): boolean {
  return matchesWildcard(template.replace(/\{[^{}]*\}/g, '*'), uri);
}
