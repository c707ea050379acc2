import type { ProjectTokensConfig, TokenEdit, TokenEnv } from '@passgate/contracts';
import type { Project, Transaction } from '@passgate/database';
import { endpointsOf, resolveEndpoints, type KnownEndpoint } from '../tokens/endpoint-ids';
import { effectiveEdit } from '../tokens/token-fields';
import { envOfPlaintext } from '../tokens/token-secret';
import { matchTokens, type TokenMatch } from './match-tokens';
import { Plan, repeatDetector } from './plan';

export interface TokenStep {
  /** Missing while the project is itself only planned. */
  project: Project | null;
  /** Missing for a token to be created. */
  tokenId: number | undefined;
  /** Set if the token is to get this plaintext. */
  secret: { plaintext: string; env: TokenEnv } | undefined;
  fields: TokenEdit & { name: string };
}

interface Place {
  path: string[];
  project: Project | null;
  endpoints: KnownEndpoint[];
}

export async function planTokens(
  db: Transaction,
  projects: ProjectTokensConfig[],
): Promise<Plan<TokenStep>> {
  const plan = new Plan<TokenStep>();
  const repeatsPlaintext = repeatDetector();

  for (const [projectIndex, config] of projects.entries()) {
    if (!config.tokens?.length) continue;
    const project = await db.project.findFirst({
      where: { name: config.name, organization: { name: config.organization } },
    });
    const endpoints = [
      ...(project ? await endpointsOf(db, project.id) : []),
      ...(config.endpoints ?? []),
    ];
    const repeatsName = repeatDetector();

    for (const [index, match] of (await matchTokens(db, project?.id, config.tokens)).entries()) {
      const path = ['projects', String(projectIndex), 'tokens', String(index)];
      const { name, token } = match.config;
      if (repeatsName(name)) plan.refuse(path, { path: ['name'], message: 'is given twice' });
      if (repeatsPlaintext(token))
        plan.refuse(path, { path: ['token'], message: 'is given twice' });
      planToken(plan, { path, project, endpoints }, match);
    }
  }
  return plan;
}

function planToken(plan: Plan<TokenStep>, place: Place, match: TokenMatch): void {
  const { path, project } = place;
  const { token } = match;
  const { token: plaintext, env: namedEnv, ...fields } = match.config;
  const about = { path, kind: 'token', name: fields.name } as const;

  const isNew = match.plaintext === 'new';
  const env = envOfPlaintext(plaintext) ?? (isNew ? undefined : token?.env) ?? namedEnv ?? 'live';
  if (namedEnv && namedEnv !== env) {
    plan.refuse(path, { path: ['env'], message: `must be ${env} for this plaintext` });
  }
  if (token && token.project_id !== project?.id) {
    return plan.refuse(path, { path: ['token'], message: 'belongs to a token of another project' });
  }
  if (match.plaintext === 'retired') {
    plan.differences.push({ ...about, action: 'skip', fields: ['token'] });
    if (!token) return;
  }
  if (fields.endpoint_ids) {
    const { uuids, problem } = resolveEndpoints(fields.endpoint_ids, place.endpoints, token);
    if (problem) return plan.refuse(path, { path: ['endpoint_ids'], message: problem });
    fields.endpoint_ids = uuids;
  }

  const secret = isNew ? { plaintext, env } : undefined;
  const changed = token
    ? [...Object.keys(effectiveEdit(token, fields)), ...(secret ? ['token'] : [])]
    : [];
  if (token && changed.length === 0) return;
  plan.differences.push({ ...about, action: token ? 'update' : 'create', fields: changed });
  plan.steps.push({ project, tokenId: token?.id, secret, fields });
}
