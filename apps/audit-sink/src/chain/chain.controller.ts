import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { AuditLogs, type ChainStatus } from '@passgate/contracts';
import { ChainWatch } from './chain-watch';

@Controller()
export class ChainController {
  constructor(private readonly watch: ChainWatch) {}

  @Serve(AuditLogs.chain)
  status(): Promise<ChainStatus> {
    return this.watch.status();
  }

  @Serve(AuditLogs.verify)
  verify(): Promise<ChainStatus> {
    return this.watch.verify();
  }
}
