const uuid = (n: number): string => `00000000-0000-4000-8000-00000000000${n}`;
const token = (letter: string): string => `pg_live_${letter.repeat(32)}`;

export const [DESK, CHAT, VENDORS, TOOLBOX, FOREIGN, UNKNOWN] = [
  uuid(1),
  uuid(2),
  uuid(3),
  uuid(4),
  uuid(5),
  uuid(6),
];
export const [ROOT, READER, CHATTER, OUTSIDER] = [token('a'), token('b'), token('c'), token('d')];

const UPSTREAM = 'http://127.0.0.1:9';
const endpoints = [
  { name: 'Digest', credential: 'Main', provider_model: 'm', prompt: 'canary-prompt' },
];

/** A project of each type, and one in a second organization. No answer may show a canary. */
export const CONFIG = {
  settings: { mcp_control_plane: true },
  organizations: [{ name: 'Acme' }],
  credentials: [
    { name: 'Main', provider: 'openai', secret: 'canary-key' },
    { name: 'Main', provider: 'echo', organization: 'Acme' },
  ],
  projects: [
    { name: 'Desk', uuid: DESK, project_type: 'ai_gateway', endpoints },
    {
      name: 'Chat',
      uuid: CHAT,
      project_type: 'ai_wrapper',
      tokens: [
        { name: 'Root', token: ROOT, scopes: ['admin'] },
        { name: 'Reader', token: READER, scopes: ['admin'], allowed_tools: ['pg_list_*'] },
        { name: 'Chatter', token: CHATTER, scopes: ['chat'] },
      ],
    },
    {
      name: 'Vendors',
      uuid: VENDORS,
      project_type: 'api_gateway',
      proxies: [{ name: 'Invoices', upstream_url: UPSTREAM }],
    },
    {
      name: 'Toolbox',
      uuid: TOOLBOX,
      project_type: 'mcp_gateway',
      mcp_servers: [{ name: 'Wiki', url: UPSTREAM }],
    },
    {
      name: 'Foreign',
      uuid: FOREIGN,
      organization: 'Acme',
      project_type: 'ai_gateway',
      endpoints,
      tokens: [{ name: 'Outsider', token: OUTSIDER, scopes: ['admin'] }],
    },
  ],
};

/** A tool, arguments that it must refuse, and words that the refusal must have. */
export const BAD_CALLS: [string, unknown, string][] = [
  ['pg_nope', {}, 'Unknown tool: pg_nope'],
  ['pg_get_project', {}, 'project_uuid is required'],
  ['pg_get_project', { project_uuid: "' OR 1=1" }, 'project_uuid must be a UUID'],
  ['pg_get_project', { project_uuid: UNKNOWN }, 'Project not found'],
  ['pg_get_project', 'text', 'arguments'],
  ['pg_list_tokens', { project: DESK }, 'did you mean "project_uuid"'],
  ['pg_create_project', { name: 'x', project_type: 'other' }, 'project_type must be one of'],
  [
    'pg_create_project',
    { name: 'x', project_type: 'ai_gateway', env: 'live' },
    'env must be one of',
  ],
  ['pg_create_project', { name: 'a\0b', project_type: 'ai_gateway' }, 'name must not contain NUL'],
  ['pg_create_project', { name: 'Desk', project_type: 'ai_gateway' }, 'name "Desk" is taken'],
  ['pg_create_token', { project_uuid: DESK, name: 'x', scopes: ['root'] }, 'scopes item 1'],
  ['pg_rotate_token', { token_id: '7' }, 'token_id must be a whole number'],
  ['pg_rotate_token', { token_id: 2 ** 31 }, 'token_id must be a whole number'],
  ['pg_revoke_token', { token_id: 999_999 }, 'Token not found'],
  ['pg_set_endpoint_active', { endpoint_uuid: UNKNOWN, is_active: true }, 'Endpoint not found'],
  ['pg_set_endpoint_active', { endpoint_uuid: UNKNOWN, is_active: 'no' }, 'is_active must be'],
  ['pg_gateway_stats', { hours: 169 }, 'hours must be a whole number from 1 to 168'],
  ['pg_recent_audit', { limit: 0 }, 'limit must be a whole number from 1 to 100'],
];
