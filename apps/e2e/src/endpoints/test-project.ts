import { randomBytes, randomUUID } from 'node:crypto';
import { eventually, type JsonAnswer, type TestGateway } from '@passgate/testing';

const MAX_ATTEMPTS = 5;

/** Every member that a test here reads from an answer. */
export interface Reply extends Record<string, unknown> {
  error: string;
  content: string;
  meta: { request_id: string; session_id: string };
}

export interface MintedToken {
  uuid: string;
  token: string;
}

/** A project for a test's config file, and the calls that the test makes to it. */
export class TestProject {
  readonly uuid = randomUUID();
  /** May chat, and manage the project. */
  readonly token = `pg_test_${randomBytes(24).toString('hex')}`;
  private calls = 0;

  constructor(
    private readonly gateway: () => TestGateway,
    private readonly settings: object,
  ) {}

  get config(): object {
    const scopes = ['chat', 'admin', 'tokens:write', 'endpoints:write'];
    const tokens = [{ name: 'Root', scopes, token: this.token }];
    return { name: this.uuid, uuid: this.uuid, tokens, ...this.settings };
  }

  /** Each call names the next edge. */
  url(path: string): string {
    const { urls } = this.gateway();
    return `${urls[this.calls++ % urls.length] ?? ''}/api/${this.uuid}${path}`;
  }

  post(path: string, body: unknown, token = this.token): Promise<JsonAnswer<Reply>> {
    return untilAvailable(() => this.postOnce(path, body, token));
  }

  postOnce(path: string, body: unknown, token = this.token): Promise<JsonAnswer<Reply>> {
    return this.gateway().request('POST', this.url(path), { token, body });
  }

  /** Resolves at the answer's head. */
  open(path: string, body: object, token = this.token, signal?: AbortSignal): Promise<Response> {
    const headers = { authorization: `Bearer ${token}` };
    const request = { method: 'POST', headers, body: JSON.stringify(body), signal };
    return untilAvailable(() => fetch(this.url(path), request));
  }

  async manage<Data>(method: string, path: string, body?: object): Promise<Data> {
    const options = { token: this.token, body };
    const answer = await this.gateway().request<{ data: Data }>(method, this.url(path), options);
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.text}`);
    return answer.body.data;
  }

  mint(limits: object = {}): Promise<MintedToken> {
    return this.manage('POST', '/admin/tokens', { name: 'User', scopes: ['chat'], ...limits });
  }

  async endpointUuid(slug: string): Promise<string> {
    const all = await this.manage<{ uuid: string; slug: string }[]>('GET', '/endpoints');
    return all.find((endpoint) => endpoint.slug === slug)?.uuid ?? '';
  }

  /** The row that the request log gets for an answer. */
  logged({ headers }: { headers: Headers }): Promise<Record<string, unknown>> {
    return eventually(async () => {
      const sql = 'SELECT * FROM request_logs WHERE request_id = $1';
      const [row] = await this.gateway().sql(sql, [headers.get('x-request-id')]);
      if (!row) throw new Error('The request is not in the log.');
      return row;
    });
  }
}

/** A replica that is starved of CPU turns requests away with 503, and a client then tries again. */
async function untilAvailable<Answer extends { status: number }>(
  send: () => Promise<Answer>,
): Promise<Answer> {
  for (let attempt = 1; ; attempt++) {
    const answer = await send();
    if (answer.status !== 503 || attempt === MAX_ATTEMPTS) return answer;
  }
}

export function endpointOn(provider_model: string, slug: string, settings: object = {}): object {
  return { name: slug, slug, credential: 'openai', provider_model, ...settings };
}

/** The providers `openai` and `anthropic` are both the mock. */
export function configOf(mockUrl: string, projects: TestProject[], rest: object = {}): object {
  return {
    settings: { management_api: true },
    credentials: ['openai', 'anthropic'].map((provider) => ({
      name: provider,
      provider,
      secret: 'the-key-of-the-mock',
      base_url: mockUrl,
    })),
    projects: projects.map(({ config }) => config),
    ...rest,
  };
}

export const WRAPPER = {
  project_type: 'ai_wrapper',
  providers: [{ credential: 'openai' }, { credential: 'anthropic' }],
};

export function user(content: unknown): { role: 'user'; content: unknown } {
  return { role: 'user', content };
}
