import type { GatewayError } from '@passgate/contracts';
import { fitsOneMessage, type Body } from './body';
import { Cancellation } from './cancellation';
import type { Channel } from './channel';
import { WINDOW_BYTES } from './credit';
import { fromErrorHead } from './failures';
import { NO_BYTES, type Frame } from './frame';
import type { Inbox } from './inbox';

/** A service's side of an exchange. The handler answers once, or throws. */
export class IncomingExchange<Head, AnswerHead> {
  readonly head: Head;
  readonly body: Body;
  /** Aborts when the caller leaves or is lost. */
  readonly cancellation = new Cancellation();

  private readonly channel: Channel;

  constructor(inbox: Inbox, first: Frame, from: string) {
    this.channel = inbox.open({
      onFrame: (frame) => {
        if (frame.kind === 'cancel' || frame.kind === 'fail') this.abort(fromErrorHead(frame.head));
      },
      onLost: (failure) => this.abort(failure),
    });
    this.channel.receive(first, from);
    this.channel.addCredit(WINDOW_BYTES);

    this.head = first.head as Head;
    this.body = first.kind === 'whole' ? first.body : this.acceptPieces();
  }

  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  /** False once the answer is complete or the exchange has failed. */
  get isOpen(): boolean {
    return this.channel.isOpen;
  }

  /**
   * Resolves when the last byte is on its way; a slow reader delays that. Throws the signal's
   * reason if the caller is gone, and whatever a streamed `body` throws. Let that error leave the
   * handler, and the caller sees a cut answer rather than a clean end.
   */
  async answer(head: AnswerHead, body: Body = NO_BYTES): Promise<void> {
    if (!this.isOpen) this.cancellation.throwIfAborted();
    if (fitsOneMessage(body)) {
      this.channel.send('whole', head, body);
    } else {
      this.channel.send('head', head);
      await this.channel.sendBody(body);
    }
    this.channel.close();
  }

  /** Ends the exchange with an error, for the caller and for the handler. */
  abort(reason: GatewayError): void {
    this.channel.fail(reason);
    this.cancellation.abort(reason);
  }

  /** The beat tells the caller where to send the pieces, and the credit how many. */
  private acceptPieces(): Body {
    this.channel.send('beat');
    this.channel.send('credit', WINDOW_BYTES);
    return this.channel.expectBody();
  }
}
