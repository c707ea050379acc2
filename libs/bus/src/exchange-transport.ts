import { Catch, type RpcExceptionFilter } from '@nestjs/common';
import { Server, type CustomTransportStrategy, type MessageHandler } from '@nestjs/microservices';
import { isObservable, lastValueFrom, throwError, type Observable } from 'rxjs';
import { readJson, toJsonBytes } from './body';
import type { Bus } from './bus';
import { Responder, type Handler, type ResponderOptions } from './responder';

/**
 * Nest's side of the exchange. Nest's stock NATS transport has no cancellation, flow control or
 * draining, and cannot carry a message over NATS's payload limit, so calls use this one too.
 */
export class ExchangeTransport extends Server implements CustomTransportStrategy {
  private responder: Responder | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly options: ResponderOptions,
  ) {
    super();
  }

  listen(done: (error?: unknown) => void): void {
    const handlers = [...this.getHandlers()].map(
      ([subject, handler]) => [subject, adapt(handler)] as const,
    );
    this.responder = new Responder(this.bus, this.options, new Map(handlers));
    this.responder.listen().then(() => done(), done);
  }

  async close(): Promise<void> {
    await this.responder?.close();
  }

  on(): never {
    throw new Error('The exchange transport emits no events.');
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Nest's signature
  unwrap<Connection>(): Connection {
    return this.bus as Connection;
  }
}

/** Without this, Nest would replace what a handler threw with an error of its own. */
@Catch()
export class KeepErrorFilter implements RpcExceptionFilter<unknown> {
  catch(error: unknown): Observable<never> {
    return throwError(() => error);
  }
}

function adapt(handler: MessageHandler<unknown>): Handler {
  const invoke = async (input: unknown): Promise<unknown> => {
    const result: unknown = await handler(input);
    return isObservable(result) ? lastValueFrom(result) : result;
  };

  if (handler.extras?.kind === 'exchange') return invoke;
  return async (exchange) => {
    const reply = await invoke(await readJson(exchange.body));
    await exchange.answer(undefined, toJsonBytes(reply));
  };
}
