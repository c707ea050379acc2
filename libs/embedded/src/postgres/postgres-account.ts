import { spawnSync } from 'node:child_process';

export interface Account {
  uid: number;
  gid: number;
}

/** PostgreSQL refuses to run as root, so root borrows an account. Anyone else uses their own. */
export function postgresAccount(): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;

  const account = lookUp('postgres') ?? lookUp('nobody');
  if (account) return account;
  throw new Error(
    'PostgreSQL cannot run as root, and this machine has no user `postgres` or `nobody`. ' +
      'Create one, run Passgate as another user, or set DATABASE_URL.',
  );
}

function lookUp(name: string): Account | undefined {
  const id = (flag: string): number => {
    const { status, stdout } = spawnSync('id', [flag, name], { encoding: 'utf8' });
    return status === 0 ? Number(stdout) : 0;
  };
  const uid = id('-u');
  return uid > 0 ? { uid, gid: id('-g') } : undefined;
}
