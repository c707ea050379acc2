import { withConnection } from '@passgate/database/migrations';
import type pg from 'pg';

export const PROJECTS = 5;
export const TOKENS = 1000;

const DAYS = 7;
const DAY_MS = 86_400_000;
const MODELS = 3;

/**
 * Replaces the request log with `rows` requests, spread evenly over a week, and its roll-ups. It
 * loads each day in bulk and unlogged, since the stream would take many minutes. Every tenth
 * request is of the token that it names, so that its log is a full page at any size.
 */
export function fillRequestLog(
  databaseUrl: string,
  rows: number,
): Promise<{ token: string; project: string }> {
  return withConnection(databaseUrl, async (client) => {
    await client.query(`
      SET work_mem = '256MB'; SET maintenance_work_mem = '512MB'; SET jit = off;
      TRUNCATE request_logs, traffic_rollups, token_rollups;
      INSERT INTO api_tokens (id, uuid, project_id, name, token_hash, token_prefix, env, scopes)
      SELECT n, gen_random_uuid(), ${projectOf('n')}, n, n, '', 'live', '{chat}'
        FROM generate_series(1, ${TOKENS}) AS n ON CONFLICT DO NOTHING`);

    const today = Math.floor(Date.now() / DAY_MS) * DAY_MS;
    for (let day = 1; day <= DAYS; day++) {
      await loadDay(client, new Date(today - day * DAY_MS), Math.round(rows / DAYS));
    }
    await client.query('ANALYZE traffic_rollups, token_rollups, api_tokens');

    const named = await client.query<{ token: string; project: string }>(
      `SELECT t.uuid AS token, p.uuid AS project
         FROM api_tokens t JOIN projects p ON p.id = project_id WHERE t.id = ${TOKENS}`,
    );
    return { token: '', project: '', ...named.rows[0] };
  });
}

function projectOf(token: string): string {
  return `(ARRAY(SELECT id FROM projects ORDER BY id))[1 + ${token} % ${PROJECTS}]`;
}

async function loadDay(client: pg.Client, day: Date, rows: number): Promise<void> {
  const [from, to] = [day.toISOString(), new Date(+day + DAY_MS).toISOString()];
  const table = `request_logs_${from.slice(0, 10).replaceAll('-', '')}`;
  await client.query(`
    DROP TABLE IF EXISTS ${table};
    CREATE UNLOGGED TABLE ${table} (LIKE request_logs);
    INSERT INTO ${table} (request_id, started_at, organization_id, project_id, token_id, latency_ms,
                          status, prompt_tokens, stream, cache_hit, usage_estimated, kind, method,
                          path, model)
    SELECT lpad(to_hex(n), 32, '0')::uuid, '${from}'::timestamptz + n * interval '1 day' / ${rows},
           1, ${projectOf('token')}, token, 300, 200, 250, false, false, false, 'ai', 'POST',
           '/v1/chat/completions', 'model-' || n % ${MODELS}
      FROM generate_series(0, ${rows - 1}) AS n,
           LATERAL (SELECT CASE WHEN n % 10 = 0 THEN ${TOKENS} ELSE 1 + n % ${TOKENS} END) AS t (token);
    ALTER TABLE request_logs ATTACH PARTITION ${table} FOR VALUES FROM ('${from}') TO ('${to}');
    ANALYZE ${table} (started_at, organization_id, project_id, token_id);

    WITH minutes AS (SELECT date_bin('1 minute', started_at, 'epoch') AS minute, project_id, model,
                            count(*) AS requests FROM ${table} GROUP BY 1, 2, 3)
    INSERT INTO traffic_rollups
    SELECT grain, project_id, date_trunc(grain::text, minute), '', '', model,
           sum(requests), 0, 300 * sum(requests), 250 * sum(requests), 0, 0
      FROM minutes, unnest(enum_range(NULL::"Grain")) AS grain GROUP BY 1, 2, 3, 6`);
}
