import { randomBytes } from 'node:crypto';
import { IdentityConfig, SignIn } from '@passgate/contracts';
import { ADMIN, startGateway, type TestGateway } from '@passgate/testing';
import { Producer } from '../records/producer';
import { audited, mint, operate, PASSWORD, SUPPORT, validate, WORLD } from './world';

let gateway: TestGateway;
let peer: Producer;

beforeAll(async () => {
  gateway = await startGateway({ config: WORLD });
  peer = await Producer.join(gateway);
});
afterAll(async () => {
  await peer.close();
  await gateway.stop();
});

const plaintext = () => `pg_live_${randomBytes(32).toString('hex')}`;
const fileOf = (tokens: object[], name = 'Quickstart') => ({
  projects: [{ organization: 'Default', name, tokens }],
});
/** Each difference and problem as one line. */
async function ask(step: keyof typeof IdentityConfig, file: object) {
  const { differences, problems } = await peer.bus.call(IdentityConfig[step], file);
  return problems.length > 0
    ? problems.map(({ path, message }) => `${path.join('.')} ${message}`)
    : differences.map(({ action, name, fields }) => [action, name, ...fields].join(' '));
}
const apply = (...tokens: object[]) => ask('applyTokens', fileOf(tokens));
const stored = (name: string) => gateway.sql('SELECT * FROM api_tokens WHERE name = $1', [name]);

describe('tokens', () => {
  it('are planned without a change, applied once, and edited only where the file says', async () => {
    const entry = { name: 'CI', token: plaintext(), expires_at: '2999-01-01', daily_token_cap: 9 };

    expect(await ask('plan', fileOf([entry]))).toEqual(['create CI']);
    expect(await validate(gateway, entry.token)).toBe(401);
    expect(await apply(entry)).toEqual(['create CI']);
    expect(await validate(gateway, entry.token)).toBe(200);
    expect(await apply(entry)).toEqual([]);

    const edited = { name: 'CI', token: entry.token, endpoint_ids: ['translate'] };
    expect(await apply(edited)).toEqual(['update CI endpoint_ids']);
    expect(await apply(edited)).toEqual([]);
    expect(await stored('CI')).toMatchObject([{ daily_token_cap: 9, endpoint_ids: { length: 1 } }]);
  });

  it('are rotated by a new plaintext, and not rotated back by the old one', async () => {
    const [first, second] = [plaintext(), plaintext()];
    await apply({ name: 'Deploy', token: first });

    expect(await apply({ name: 'Deploy', token: second })).toEqual(['update Deploy token']);
    expect(await apply({ name: 'Deploy', token: first, scopes: ['mcp'] })).toEqual([
      'skip Deploy token',
      'update Deploy scopes',
    ]);

    expect([await validate(gateway, first), await validate(gateway, second)]).toEqual([401, 200]);
    expect(await stored('Deploy')).toMatchObject([{ scopes: ['mcp'] }]);
  });

  it('never come back once rotated, revoked or deleted, also under another name', async () => {
    const ways = {
      rotate: ['POST', '/rotate'],
      revoke: ['POST', '/revoke'],
      delete: ['DELETE', ''],
    };
    const entries = Object.keys(ways).map((name) => ({ name, token: plaintext() }));
    await apply(...entries);
    await Promise.all(
      Object.entries(ways).map(async ([name, [method, verb]]) =>
        operate(gateway, method, `/tokens/${(await stored(name))[0].uuid}${verb}`),
      ),
    );

    expect(await apply(...entries)).toEqual(entries.map(({ name }) => `skip ${name} token`));
    await apply(...entries.map(({ name, token }) => ({ name: `${name} again`, token })));
    for (const { token } of entries) expect(await validate(gateway, token)).toBe(401);

    const successor = plaintext();
    expect(await apply({ name: 'revoke', token: successor })).toEqual(['create revoke']);
    expect(await validate(gateway, successor)).toBe(200);
  });

  it('do not come back with a project that was deleted and made again', async () => {
    const input = { name: 'Brief', project_type: 'ai_wrapper' };
    const file = fileOf([{ name: 'Only', token: plaintext() }], 'Brief');
    const { uuid } = (await operate(gateway, 'POST', '/projects', input)).body.data;
    expect(await ask('applyTokens', file)).toEqual(['create Only']);

    expect((await operate(gateway, 'DELETE', `/projects/${uuid}`)).status).toBe(200);
    await operate(gateway, 'POST', '/projects', input);

    expect(await ask('applyTokens', file)).toEqual(['skip Only token']);
  });

  it("give an entry's scopes to no plaintext but its own, whatever others are named", async () => {
    const root = { name: 'Root', token: plaintext(), scopes: ['admin'] };
    await apply(root);
    await operate(gateway, 'DELETE', `/tokens/${(await stored('Root'))[0].uuid}`);
    const namesake = await mint(gateway, SUPPORT, { name: 'Root', scopes: ['chat'] });
    const info = async () =>
      (await gateway.request('GET', `/api/${SUPPORT}/info`, namesake)).status;

    await apply(root);
    expect(await info()).toBe(403);
    await apply({ ...root, token: plaintext() });
    expect(await info()).toBe(401);
  });

  it('are applied in thousands, by two callers at once, with one entry each', async () => {
    const entries = Array.from({ length: 1200 }, (_, n) => ({
      name: `Bulk ${n}`,
      token: plaintext(),
    }));

    await Promise.all([apply(...entries), apply(...entries)]);

    expect(await ask('plan', fileOf(entries))).toEqual([]);
    expect(await audited(gateway, `target LIKE 'Bulk %' AND via = 'config'`)).toHaveLength(1200);
  });
});

it('reports every problem with its path and no secret, and applies nothing', async () => {
  const [twice, taken] = [plaintext(), (await mint(gateway, SUPPORT)).token];
  const file = {
    organizations: [
      { name: 'Globex', uuid: WORLD.organizations[0].uuid },
      { name: 'Globex', workspace_backend: { url: 'http://127.0.0.2:9' } },
    ],
    users: [
      { email: 'a@example.com', role: 'admin', organization: 'Globex' },
      { email: 'A@example.com', role: 'admin', organization: 'Initech' },
      { email: ADMIN.email, role: 'viewer' },
    ],
    ...fileOf(
      [
        { name: 'One', token: twice, env: 'test' },
        { name: 'One', token: twice },
        { name: 'Two', token: taken },
        { name: 'Three', token: plaintext(), endpoint_ids: ['translate'] },
      ],
      'Chat',
    ),
  };

  expect(await ask('plan', file)).toEqual([
    'organizations.0.uuid belongs to the organization Acme',
    'organizations.1.name is given twice',
    expect.stringMatching(/^organizations\.1\.workspace_backend\.url is blocked/),
    'users.1.email is given twice',
    'users.1.organization is not a known organization',
    'users.2 would leave no super admin who can sign in',
    'projects.0.tokens.0.env must be live for this plaintext',
    'projects.0.tokens.1.name is given twice',
    'projects.0.tokens.1.token is given twice',
    'projects.0.tokens.2.token belongs to a token of another project',
    'projects.0.tokens.3.endpoint_ids item 1 is not the uuid or slug of an endpoint of the project',
  ]);
  await Promise.all([ask('applyAccounts', file), ask('applyTokens', file)]);
  expect(await stored('One')).toEqual([]);
  expect(await gateway.sql('SELECT FROM users')).toHaveLength(1);
});

describe('accounts', () => {
  it('find nothing to change in an organization the second time', async () => {
    const workspace_backend = { url: 'http://127.0.0.1:9', inject_headers: { 'X-Key': ' k ' } };
    const guardrails = { keyword_blocklist: { enabled: true, words: ['a'] } };
    const file = { organizations: [{ name: 'Default', guardrails, workspace_backend }] };

    expect(await ask('applyAccounts', file)).toEqual([
      'update Default guardrails workspace_backend',
    ]);
    expect(await ask('plan', file)).toEqual([]);
  });

  it('can hand the role of super admin over, and do not bring back a replaced password', async () => {
    const heir = { email: 'Heir@example.com', role: 'super_admin', password: PASSWORD };
    const users = [{ email: ADMIN.email, role: 'viewer' }, heir];

    expect(await ask('applyAccounts', { users })).toEqual([
      `update ${ADMIN.email} role`,
      'create heir@example.com',
    ]);
    await peer.bus.call(SignIn.resetPassword, { email: heir.email });

    expect(await ask('plan', { users })).toEqual([]);
    const renewed = { users: [{ ...heir, password: 'a newer password' }] };
    expect(await ask('applyAccounts', renewed)).toEqual(['update heir@example.com password']);
    await gateway.signIn(heir.email, 'a newer password');
  });

  it('get a first super admin only while there is no user, and only one', async () => {
    const create = (email: string) => peer.bus.call(SignIn.createFirstAdmin, { email });
    expect(await create('late@example.com')).toEqual({ created: false, email: 'late@example.com' });
    await gateway.sql('DELETE FROM users');

    const answers = await Promise.all([create('a@example.com'), create('b@example.com')]);

    const made = answers.filter(({ created }) => created);
    expect(made).toHaveLength(1);
    expect(answers.filter(({ generatedPassword }) => generatedPassword)).toEqual(made);
    await gateway.signIn(made[0].email, made[0].generatedPassword);
  });
});
