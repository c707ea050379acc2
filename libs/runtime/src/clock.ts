/** The wall clock. Code that depends on the date takes one, so that a test can set it. */
export class Clock {
  /** Milliseconds since the epoch. */
  now(): number {
    return Date.now();
  }
}
