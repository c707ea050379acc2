import { Controller } from '@nestjs/common';
import { Serve } from '@passgate/bus';
import {
  Records,
  Statistics,
  type Breakdown,
  type GatewayStats,
  type RequestOf,
  type Series,
  type TokenSpend,
} from '@passgate/contracts';
import { GatewayStatistics } from './gateway-statistics';
import { ProjectStatistics } from './project-statistics';
import { TokenSpending } from './token-spending';

@Controller()
export class StatisticsController {
  constructor(
    private readonly gateway: GatewayStatistics,
    private readonly projects: ProjectStatistics,
    private readonly spending: TokenSpending,
  ) {}

  @Serve(Records.stats)
  stats({ hours, caller, project }: RequestOf<typeof Records.stats>): Promise<GatewayStats> {
    return this.gateway.ofLast(hours, caller, project);
  }

  @Serve(Statistics.series)
  series({ caller, project, query }: RequestOf<typeof Statistics.series>): Promise<Series> {
    return this.projects.series(caller, project, query);
  }

  @Serve(Statistics.breakdown)
  breakdown(request: RequestOf<typeof Statistics.breakdown>): Promise<Breakdown> {
    return this.projects.breakdown(request.caller, request.project, request.query);
  }

  @Serve(Records.tokenTotals)
  tokenTotals(request: RequestOf<typeof Records.tokenTotals>): Promise<Omit<TokenSpend, 'token'>> {
    return this.spending.ofOne(request.caller, request.token);
  }

  @Serve(Statistics.tokenSpend)
  tokenSpend(request: RequestOf<typeof Statistics.tokenSpend>): Promise<TokenSpend[]> {
    return this.spending.ofMany(request.caller, request.query.tokens, request.project);
  }
}
