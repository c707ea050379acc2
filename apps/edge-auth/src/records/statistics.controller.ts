import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import {
  Breakdown,
  BreakdownQuery,
  Series,
  SeriesQuery,
  Statistics,
  TokenSpend,
  TokenSpendQuery,
  type OfProject,
} from '@passgate/contracts';
import { data, Route, type Visit } from '../routing';
import { READ } from './reading';

const STATISTICS = { ...READ, topic: 'Statistics' } as const;
const PATH = '/api/operator/projects/:project/statistics';

@Controller()
export class StatisticsController {
  constructor(private readonly bus: Bus) {}

  @Route({
    ...STATISTICS,
    path: `${PATH}/series`,
    summary: "Read a project's traffic over time",
    query: SeriesQuery,
    reply: data(Series),
  })
  series(visit: Visit<unknown, SeriesQuery>): Promise<Series> {
    return this.bus.call(Statistics.series, ofProject(visit));
  }

  @Route({
    ...STATISTICS,
    path: `${PATH}/breakdown`,
    summary: "Read a project's traffic by model, target or token",
    query: BreakdownQuery,
    reply: data(Breakdown),
  })
  breakdown(visit: Visit<unknown, BreakdownQuery>): Promise<Breakdown> {
    return this.bus.call(Statistics.breakdown, ofProject(visit));
  }

  @Route({
    ...STATISTICS,
    path: `${PATH}/token-spend`,
    summary: 'Read what tokens have spent this month and today',
    query: TokenSpendQuery,
    reply: data([TokenSpend]),
  })
  tokenSpend(visit: Visit<unknown, TokenSpendQuery>): Promise<TokenSpend[]> {
    return this.bus.call(Statistics.tokenSpend, ofProject(visit));
  }
}

function ofProject<Query>(visit: Visit<unknown, Query>): OfProject<Query> {
  return { caller: visit.caller, project: visit.param('project'), query: visit.query };
}
