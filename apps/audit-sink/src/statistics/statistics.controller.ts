import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import { Records, type GatewayStats, type RequestOf, type TokenSpend } from '@passgate/contracts';
import { GatewayStatistics } from './gateway-statistics';
import { TokenSpending } from './token-spending';

@Controller()
export class StatisticsController {
  constructor(
    private readonly gateway: GatewayStatistics,
    private readonly spending: TokenSpending,
  ) {}

  @Serve(Records.stats)
  stats({ hours, caller, project }: RequestOf<typeof Records.stats>): Promise<GatewayStats> {
    return this.gateway.ofLast(hours, caller, project);
  }

  @Serve(Records.tokenTotals)
  tokenTotals({
    caller,
    token,
  }: RequestOf<typeof Records.tokenTotals>): Promise<Omit<TokenSpend, 'token'>> {
    return this.spending.ofOne(caller, token);
  }
}
