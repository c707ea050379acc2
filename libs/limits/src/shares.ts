import { randomUUID } from 'node:crypto';
import type { Claim } from './admission';
import type { Amount, Counter } from './counter';

/** This replica's part of a budget's counter. The ledger is told all of it, never a difference. */
export interface Share {
  readonly id: string;
  readonly counter: Counter;
  /** As of the latest claim. */
  cap: Amount;
  held: Amount;
  spent: Amount;
  /** Requests that hold a part of it, or wait to. */
  users: number;
  /**
   * Once nobody uses a share it never changes again, so its last report can be repeated. Its row is
   * then `deleted`, unless it is in doubt: a `retired` row stays, to refuse the round that is late.
   */
  state: 'open' | 'deleted' | 'retired';
  /** A round that named it got no answer, and may yet run. */
  inDoubt: boolean;
}

const UNUSED = { held: 0n, spent: 0n, users: 0, state: 'open', inDoubt: false } as const;

/** The shares that this replica has open, and which of them the ledger has yet to hear of. */
export class Shares {
  private readonly open = new Map<string, Share>();
  private unreported = new Set<Share>();

  get hasNews(): boolean {
    return this.unreported.size > 0;
  }

  join({ counter, cap }: Claim): Share {
    let share = this.open.get(counter.key);
    if (!share) {
      share = { ...UNUSED, id: randomUUID(), counter, cap };
      this.open.set(counter.key, share);
    }
    share.cap = cap;
    share.users++;
    this.unreported.add(share);
    return share;
  }

  leave(share: Share, released: Amount, spent: Amount): void {
    share.held -= released;
    share.spent += spent;
    share.users--;
    this.unreported.add(share);
  }

  /** Reporting a share also keeps its holds from expiring. */
  renewAll(): void {
    for (const share of this.open.values()) this.unreported.add(share);
  }

  /** A round must name the share of every hold that it may take. */
  mention(shares: Share[]): void {
    for (const share of shares) this.unreported.add(share);
  }

  /** Their round may have committed. Their next report puts right whatever it took. */
  doubt(shares: Share[]): void {
    for (const share of shares) {
      share.inDoubt = true;
      this.unreported.add(share);
    }
  }

  takeNews(): Share[] {
    const news = [...this.unreported];
    this.unreported = new Set();
    for (const share of news) {
      if (share.users > 0 || share.state !== 'open') continue;
      share.state = share.inDoubt ? 'retired' : 'deleted';
      this.open.delete(share.counter.key);
    }
    return news;
  }
}
