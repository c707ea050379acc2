import type { Transaction } from '@passgate/database';

/**
 * Changes to users and organizations take turns. They are rare, and rules such as "a super admin
 * remains" span rows, so that a row's own lock could not keep them.
 */
export async function lockAccounts(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('passgate.accounts'))`;
}
