import { notFound, visibleProjects, type Caller, type TokenRef } from '@passgate/contracts';
import type { Prisma, Transaction } from '@passgate/database';

export const TOKEN_RELATIONS = {
  project: { select: { uuid: true, organization_id: true } },
  last_use: true,
} as const satisfies Prisma.ApiTokenInclude;

export type TokenRow = Prisma.ApiTokenGetPayload<{ include: typeof TOKEN_RELATIONS }>;

export async function findToken(db: Transaction, caller: Caller, ref: TokenRef): Promise<TokenRow> {
  const token = await db.apiToken.findUnique({
    where: {
      ...(typeof ref === 'number' ? { id: ref } : { uuid: ref }),
      project: visibleProjects(caller),
    },
    include: TOKEN_RELATIONS,
  });
  if (!token) throw notFound('Token');
  return token;
}

/** What is read of the token after this stays true until the transaction ends. */
export async function lockToken(tx: Transaction, ref: TokenRef): Promise<void> {
  await (typeof ref === 'number'
    ? tx.$executeRaw`SELECT FROM api_tokens WHERE id = ${ref} FOR NO KEY UPDATE`
    : tx.$executeRaw`SELECT FROM api_tokens WHERE uuid = ${ref}::uuid FOR NO KEY UPDATE`);
}
