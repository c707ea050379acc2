import { Controller } from '@nestjs/common';
import { Bus } from '@passgate/bus';
import { DEFAULT_PAGE_ROWS, PageQuery, Records, TokenLogEntry } from '@passgate/contracts';
import { ACCESS } from '@passgate/scopes';
import { pickOf } from '@passgate/validation';
import { APIS, Route, success, type Visit } from '../routing';
import { aboutToken } from '../tokens/about-token';

class LogQuery extends pickOf(PageQuery, ['limit']) {}

@Controller()
export class WorkspaceTokenLogController {
  constructor(private readonly bus: Bus) {}

  @Route({
    method: 'GET',
    path: '/api/api-tokens/:token/audit-logs',
    access: ACCESS.viewer,
    api: APIS.workspace,
    summary: "List a token's uses and the events of its life, newest first",
    query: LogQuery,
    reply: success([TokenLogEntry]),
  })
  latest(visit: Visit<unknown, LogQuery>): Promise<TokenLogEntry[]> {
    const { limit = DEFAULT_PAGE_ROWS } = visit.query;
    return this.bus.call(Records.tokenLog, { ...aboutToken(visit), limit });
  }
}
