import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { SERVICES } from '@passgate/contracts';

export const NATS_USERS = [...SERVICES, 'cli'] as const;

const SECRET = randomBytes(12).toString('hex');

/** The users and permissions that a deployment has, with passwords for this test alone. */
export const NATS_USERS_CONFIG = {
  file: resolve('k8s/overlays/trial/nats/users.conf'),
  env: Object.fromEntries(NATS_USERS.map((user) => [passwordVariable(user), passwordOf(user)])),
};

/** `serverUrls`, separated by commas, are of servers that have loaded `NATS_USERS_CONFIG`. */
export function natsUrlAs(user: string, serverUrls: string): string {
  const hosts = serverUrls.split(',').map((url) => new URL(url).host);
  return hosts.map((host) => `nats://${user}:${passwordOf(user)}@${host}`).join();
}

function passwordVariable(user: string): string {
  return `NATS_PASSWORD_${user.toUpperCase().replace('-', '_')}`;
}

export function passwordOf(user: string): string {
  return `${user}-${SECRET}`;
}
