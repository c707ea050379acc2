import { createHash } from 'node:crypto';

export const SAMPLE = {
  wrapper: '7c1f0a52-3b6e-4d8a-9f21-5e0c4a7b9d13',
  endpoints: '2e9b6d47-81ac-4f35-b0d2-c7a3e15f6820',
  proxies: 'b48d2c90-6f17-4a5e-83c9-1d7e0f92a6b4',
  mcp: '95a3e7f1-0c28-47bd-a6e4-38f5b1c0d972',
  /** An organization with nothing in it. */
  research: 'd0c5b8e3-49f2-4167-8a3b-6e2f7d94c051',
};

export const VIEWER = { email: 'finance@example.com', password: 'a password for a viewer' };
export const OPERATOR = { email: 'ops@example.com', password: 'a password for an operator' };

/** A plaintext that a test can work out from the token's name. */
export function plaintextOf(name: string, env = 'live'): string {
  return `pg_${env}_${createHash('sha256').update(name).digest('hex')}`;
}

function token(
  name: string,
  scopes: string[],
  more: { env?: string; [setting: string]: unknown } = {},
): object {
  return { name, scopes, token: plaintextOf(name, more.env), ...more };
}

/** A small company's gateway. Every URL in it leads to `upstream`, which is on loopback. */
export function sampleConfig(upstream: string): object {
  const openAi = { credential: 'OpenAI', provider_model: 'gpt-4o-mini' };
  const claude = { credential: 'Anthropic', provider_model: 'claude-sonnet-4-5' };
  const echo = { credential: 'Echo', provider_model: 'echo' };
  return {
    organizations: [{ name: 'Research', uuid: SAMPLE.research }],
    users: [
      { ...OPERATOR, role: 'super_admin' },
      { ...VIEWER, role: 'viewer' },
      { email: 'platform@example.com', role: 'admin' },
    ],
    credentials: [
      { name: 'OpenAI', provider: 'openai', secret: 'sample', base_url: `${upstream}/v1` },
      { name: 'Anthropic', provider: 'anthropic', secret: 'sample', base_url: `${upstream}/v1` },
      { name: 'Echo', provider: 'echo' },
    ],
    prices: [
      { provider: 'ollama', model: 'llama3.3:70b', input: 0.12, output: 0.3, cache_read: 0.015 },
    ],
    projects: [
      {
        name: 'Assistant',
        uuid: SAMPLE.wrapper,
        project_type: 'ai_wrapper',
        monthly_budget_usd: 2000,
        providers: [{ credential: 'OpenAI' }],
        aliases: [
          { name: 'parrot', ...echo },
          { name: 'fast', ...openAi, failover: [claude] },
          {
            name: 'smart',
            targets: [
              { ...claude, weight: 3 },
              { ...openAi, provider_model: 'gpt-4.1' },
            ],
          },
        ],
        guardrails: {
          pii_filter: { enabled: true },
          keyword_blocklist: { enabled: true, words: ['bluebird'] },
        },
        webhooks: [{ name: 'SIEM', url: `${upstream}/events`, events: ['token.*', 'budget.*'] }],
        tokens: [
          token('Old importer', ['chat'], { is_active: false }),
          token('Backend bootstrap', [
            'tokens:write',
            'endpoints:write',
            'credentials:read',
            'chat',
          ]),
          token('Staging', ['chat', 'models'], { env: 'test', daily_budget_usd_cap: 15 }),
          token('Nightly batch', ['chat'], {
            monthly_budget_usd_cap: 40,
            ip_allowlist: ['203.0.113.0/24'],
          }),
          token('Mobile app', ['chat'], {
            monthly_budget_usd_cap: 250,
            rate_limit_per_minute: 600,
          }),
          token('Web app', ['chat', 'models'], { monthly_budget_usd_cap: 500, subject_id: 'web' }),
        ],
      },
      {
        name: 'Helpdesk',
        uuid: SAMPLE.endpoints,
        project_type: 'ai_gateway',
        log_bodies: true,
        endpoints: [
          { name: 'Repeat', ...echo },
          {
            name: 'Summarize a ticket',
            ...openAi,
            prompt: 'Be brief.',
            cache_ttl_seconds: 600,
            monthly_budget_usd: 150,
            expose_as_mcp_tool: true,
          },
          { name: 'Classify', ...claude, output_schema: { type: 'object' }, failover: [openAi] },
        ],
        tokens: [token('Ticket worker', ['chat'])],
      },
      {
        name: 'Partner APIs',
        uuid: SAMPLE.proxies,
        project_type: 'api_gateway',
        oauth_connections: [
          {
            name: 'CRM',
            grant: 'authorization_code',
            authorization_url: `${upstream}/authorize`,
            token_url: `${upstream}/token`,
            client_id: 'passgate',
            scopes: ['contacts.read'],
          },
        ],
        proxies: [
          {
            name: 'Billing',
            upstream_url: `${upstream}/billing`,
            allowed_methods: ['GET', 'POST'],
            inject_headers: { 'X-Api-Key': 'sample' },
          },
        ],
      },
      {
        name: 'Agent tools',
        uuid: SAMPLE.mcp,
        project_type: 'mcp_gateway',
        env: 'staging',
        mcp_servers: [
          { name: 'Docs', url: `${upstream}/mcp`, allowed_tools: ['search', 'read_*'] },
        ],
      },
    ],
  };
}
