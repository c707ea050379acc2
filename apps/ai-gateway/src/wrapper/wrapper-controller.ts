import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { AiTraffic } from '@passgate/contracts';
import { CHAT } from '../dialects/chat/chat-dialect';
import { EMBEDDINGS } from '../dialects/embeddings/embeddings-dialect';
import type { AiExchange } from '../metering/metering';
import { Wrapper } from './wrapper';

@Controller()
export class WrapperController {
  constructor(private readonly wrapper: Wrapper) {}

  @Serve(AiTraffic.chatCompletions)
  chatCompletions(exchange: AiExchange): Promise<void> {
    return this.wrapper.serve(CHAT, exchange);
  }

  @Serve(AiTraffic.embeddings)
  embeddings(exchange: AiExchange): Promise<void> {
    return this.wrapper.serve(EMBEDDINGS, exchange);
  }
}
