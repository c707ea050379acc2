import { Injectable } from '@nestjs/common';
import {
  DEFAULT_PAGE_ROWS,
  notFound,
  type Caller,
  type LoggedRequest,
  type Page,
  type RequestDetail,
  type RequestFilter,
  type RequestLookup,
  type RequestQuery,
} from '@passgate/contracts';
import { Database } from '@passgate/database';
import { Conditions } from '../storage/conditions';
import { isoTime } from '../storage/iso-time';
import { pageOf, search } from '../storage/search';
import { Tenancy } from '../tenancy/tenancy';
import { FAILED } from './failed';

const LISTED = `
  request_id, ${isoTime('started_at')} AS started_at, kind, p.uuid AS project_uuid,
  p.name AS project_name, t.uuid AS token_uuid, t.name AS token_name, method, path, status, error,
  latency_ms, target, provider, model, stream, cache_hit, prompt_tokens, completion_tokens,
  cache_read_tokens, cache_write_tokens, usage_estimated, cost_usd::float8, ip_address, user_agent`;
const DETAILED = `${LISTED}, request_body, response_body`;

/** The request log as a caller may see it, newest first. */
@Injectable()
export class RequestReader {
  constructor(
    private readonly database: Database,
    private readonly tenancy: Tenancy,
  ) {}

  async list(caller: Caller, query: RequestQuery): Promise<Page<LoggedRequest>> {
    const { cursor, limit = DEFAULT_PAGE_ROWS } = query;
    const where = before(cursor, await this.matching(caller, query));
    const rows = await this.select<LoggedRequest>(LISTED, where, limit + 1);
    return pageOf(rows, limit, (row) => `${Date.parse(row.started_at)}_${row.request_id}`);
  }

  async get(caller: Caller, id: string, { started_at }: RequestLookup): Promise<RequestDetail> {
    const where = await this.matching(caller, { request_id: id, from: started_at, to: started_at });
    const [request] = await this.select<RequestDetail>(DETAILED, where, 1);
    if (!request) throw notFound('Request');
    return request;
  }

  private async matching(caller: Caller, filter: RequestFilter): Promise<Conditions> {
    const { token } = filter;
    return new Conditions()
      .and('organization_id = ?', caller.organizationId)
      .and('project_id = ?', await this.tenancy.narrowedTo(caller, filter.project))
      .and('token_id = ?', token && (await this.tenancy.tokenId(caller, token)))
      .and('request_id = ?', filter.request_id)
      .and('kind = ?', filter.kind)
      .and('status = ?', filter.status)
      .and(`${FAILED} = ?`, filter.failed)
      .and('model = ?', filter.model)
      .and('target = ?', filter.target)
      .within('started_at', filter);
  }

  private select<Row extends object>(
    columns: string,
    where: Conditions,
    limit: number,
  ): Promise<Row[]> {
    return search<Row>(
      this.database,
      `SELECT ${columns}
         FROM (SELECT * FROM request_logs WHERE ${where.sql}
                ORDER BY started_at DESC, request_id DESC LIMIT $${where.values.length + 1}) AS r
         LEFT JOIN projects p ON p.id = r.project_id
         LEFT JOIN api_tokens t ON t.id = r.token_id
        ORDER BY r.started_at DESC, request_id DESC`,
      [...where.values, limit],
    );
  }
}

/** The first comparison is implied by the second, but only it can skip partitions. */
function before(cursor: string | undefined, conditions: Conditions): Conditions {
  if (cursor === undefined) return conditions;
  const [time, id] = cursor.split('_');
  const at = new Date(Number(time));
  return conditions.and('started_at <= ? AND (started_at, request_id) < (?, ?)', at, at, id);
}
