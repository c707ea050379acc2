/** A replica that keeps up sends its first frame within one tick, however slow the work is. */
const LATE_MS = 500;
/** Enough to keep the replicas busy, and few enough for them to clear before a heartbeat is due. */
export const MAX_WAITING = 256;

/**
 * One process's requests to one service that no replica has taken up yet. A replica that is short
 * of CPU cannot shed them, as they wait in its socket, where they also hold up the heartbeats of
 * its open exchanges. So the caller stops sending.
 */
export class Backlog {
  private waiting = 0;
  private isLate = false;

  constructor(private readonly now: () => number = () => performance.now()) {}

  /** A burst alone does not fill it, and neither does a dead replica. */
  get isFull(): boolean {
    return this.isLate && this.waiting >= MAX_WAITING;
  }

  /** Gives the time to pass to `taken`. */
  add(): number {
    this.waiting++;
    return this.now();
  }

  taken(addedAt: number): void {
    this.waiting--;
    this.isLate = this.now() - addedAt > LATE_MS;
  }

  lost(): void {
    this.waiting--;
  }
}
