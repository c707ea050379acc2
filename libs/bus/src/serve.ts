import { MessagePattern } from '@nestjs/microservices';
import type { Call, Exchange } from '@passgate/contracts';
import type { IncomingExchange } from './incoming-exchange';

/** A method decorator that compiles only on a method of the given signature. */
type DecoratorOf<Signature> = <Method extends Signature>(
  target: object,
  name: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void;

/** Marks a controller's method as the handler of a contract. The compiler holds it to its types. */
export function Serve<Request, Reply>(
  contract: Call<Request, Reply>,
): DecoratorOf<(request: Request) => Reply | Promise<Reply>>;
export function Serve<Head, AnswerHead>(
  contract: Exchange<Head, AnswerHead>,
): DecoratorOf<(exchange: IncomingExchange<Head, AnswerHead>) => Promise<void>>;
export function Serve({ subject, kind }: { subject: string; kind: string }): MethodDecorator {
  return MessagePattern(subject, { kind });
}
