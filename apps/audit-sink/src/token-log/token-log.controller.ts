import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Records, type RequestOf, type TokenLogEntry } from '@passgate/contracts';
import { TokenLog } from './token-log';

@Controller()
export class TokenLogController {
  constructor(private readonly log: TokenLog) {}

  @Serve(Records.tokenLog)
  latest({ caller, token, limit }: RequestOf<typeof Records.tokenLog>): Promise<TokenLogEntry[]> {
    return this.log.latest(caller, token, limit);
  }
}
