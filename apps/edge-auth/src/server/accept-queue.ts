export const LATE_MS = 2000;
/** A burst of this many connections is served, however long it takes. */
export const BURST = 512;
/** For this long after a refusal, a queue is late much sooner: the flood is likely to go on. */
export const WARY_MS = 5000;
export const WARY_LATE_MS = 250;

/**
 * The connections that wait in the kernel. Node accepts one in each turn of its event loop, so a
 * busy process leaves them there until they time out. Refusing requests makes the turns short again.
 * The queue's length cannot be read, but it is not empty while every turn brings a connection.
 */
export class AcceptQueue {
  private streak: { since: number; length: number } | undefined;
  private waryUntil = -Infinity;

  constructor(private readonly now: () => number = () => performance.now()) {}

  accepted(): void {
    if (!this.streak) {
      this.streak = { since: this.now(), length: 0 };
      this.endUnlessLongerThan(0);
    }
    this.streak.length++;
  }

  refuses(): boolean {
    if (!this.streak) return false;
    const now = this.now();
    const lasted = now - this.streak.since;
    const isLate =
      now < this.waryUntil ? lasted > WARY_LATE_MS : lasted > LATE_MS && this.streak.length > BURST;
    if (isLate) this.waryUntil = now + WARY_MS;
    return isLate;
  }

  private endUnlessLongerThan(length: number): void {
    setImmediate(() => {
      if (this.streak && this.streak.length > length) this.endUnlessLongerThan(this.streak.length);
      else this.streak = undefined;
    });
  }
}
