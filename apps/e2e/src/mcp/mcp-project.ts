import { randomBytes, randomUUID } from 'node:crypto';
import {
  eventually,
  type JsonAnswer,
  type RequestOptions,
  type TestGateway,
} from '@passgate/testing';

export interface RpcAnswer {
  id: unknown;
  result?: Record<string, unknown> & { tools?: { name: string }[] };
  error?: { code: number; message: string; data?: unknown };
}

export interface LoggedRequest {
  request_id: string;
  kind: string;
  status: number;
  target: string | null;
  error: string | null;
}

export function rpc(method: string, params: object = {}, id: unknown = 1): object {
  return { jsonrpc: '2.0', id, method, params };
}

export function toolCall(name: string, input: object = {}, id: unknown = 1): object {
  return rpc('tools/call', { name, arguments: input }, id);
}

/** A token of a project in a config file, and a plain JSON-RPC caller that holds it. */
export class McpCaller {
  readonly token = `pg_test_${randomBytes(20).toString('hex')}`;
  readonly name = randomUUID();

  constructor(
    private readonly gateway: () => TestGateway,
    private readonly project: string,
  ) {}

  get url(): string {
    return `${this.gateway().url}/api/${this.project}/mcp`;
  }

  post<Body = RpcAnswer>(body: unknown, options: RequestOptions = {}): Promise<JsonAnswer<Body>> {
    return this.gateway().request<Body>('POST', this.url, { token: this.token, body, ...options });
  }

  async call(name: string, input: object = {}): Promise<RpcAnswer> {
    return (await this.post(toolCall(name, input))).body;
  }

  async toolNames(): Promise<string[] | undefined> {
    return (await this.post(rpc('tools/list'))).body.result?.tools?.map(({ name }) => name);
  }

  /** The token's rows in the request log, once there are at least `count`. */
  logged(count: number): Promise<LoggedRequest[]> {
    return eventually(async () => {
      const rows = await this.gateway().sql<LoggedRequest>(
        `SELECT l.* FROM request_logs l JOIN api_tokens t ON t.id = l.token_id
         WHERE t.name = $1 ORDER BY l.started_at, l.target`,
        [this.name],
      );
      if (rows.length < count) throw new Error(`Only ${rows.length} requests are logged.`);
      return rows;
    });
  }
}

/** A project for a config file. Make its callers before the gateway starts. */
export class McpProject {
  readonly uuid = randomUUID();
  private readonly tokens: object[] = [];

  constructor(
    private readonly gateway: () => TestGateway,
    private readonly type = 'mcp_gateway',
  ) {}

  caller(settings: object = {}): McpCaller {
    const caller = new McpCaller(this.gateway, this.uuid);
    this.tokens.push({ name: caller.name, token: caller.token, ...settings });
    return caller;
  }

  config(content: object): object {
    const { uuid, type, tokens } = this;
    return { name: uuid, uuid, project_type: type, tokens, ...content };
  }
}
