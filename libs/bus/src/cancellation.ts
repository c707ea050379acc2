import { EventEmitter } from 'node:events';
import type { GatewayError } from '@passgate/contracts';

/**
 * Tells a handler that its exchange has failed. undici takes it in place of an `AbortSignal`, which
 * costs a twentieth of a request to make and to listen to.
 */
export class Cancellation extends EventEmitter<{ abort: [] }> {
  reason: GatewayError | undefined;

  private controller: AbortController | undefined;

  get aborted(): boolean {
    return this.reason !== undefined;
  }

  /** For whatever takes nothing else. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.reason) this.controller.abort(this.reason);
    return this.controller.signal;
  }

  /** Only the first reason counts. */
  abort(reason: GatewayError): void {
    if (this.reason) return;
    this.reason = reason;
    this.controller?.abort(reason);
    this.emit('abort');
  }

  throwIfAborted(): void {
    if (this.reason) throw this.reason;
  }
}
