import type { Bus } from '@passgate/bus';

/**
 * Whether the process can take work. PostgreSQL has no say: known tokens are served without it,
 * and an outage must not take every replica out of rotation at once.
 */
export class Readiness {
  phase: 'starting' | 'serving' | 'stopping' = 'starting';

  constructor(private readonly bus: Bus) {}

  /** Undefined when ready. */
  get obstacle(): string | undefined {
    if (this.phase !== 'stopping' && !this.bus.isUp) return 'NATS is unreachable.';
    return this.phase === 'serving' ? undefined : `The process is ${this.phase}.`;
  }
}
