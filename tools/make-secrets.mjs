// Writes the secrets of a new deployment to a file that Compose and Kustomize both read.
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';

const USERS = new URL('../k8s/overlays/trial/nats/users.conf', import.meta.url);

/** NATS reads a variable as a value of its config, and one that starts with a digit as a number. */
const password = () => `p${randomBytes(24).toString('hex')}`;

function secrets() {
  const postgres = password();
  const lines = [
    `PASSGATE_MASTER_KEY=${randomBytes(32).toString('base64')}`,
    `PASSGATE_ADMIN_PASSWORD=${password()}`,
    `POSTGRES_PASSWORD=${postgres}`,
    `DATABASE_URL=postgresql://passgate:${postgres}@postgres:5432/passgate`,
  ];
  const users = readFileSync(USERS, 'utf8').matchAll(
    /user: (\S+)\s+password: \$NATS_PASSWORD_(\w+)/g,
  );
  for (const [, user, suffix] of users) {
    const nats = password();
    lines.push(
      `NATS_PASSWORD_${suffix}=${nats}`,
      `NATS_URL_${suffix}=nats://${user}:${nats}@nats:4222`,
    );
  }
  return `${lines.join('\n')}\n`;
}

const [file] = process.argv.slice(2);
try {
  if (!file) throw new Error('Usage: node tools/make-secrets.mjs <file>');
  writeFileSync(file, secrets(), { flag: 'wx', mode: 0o600 });
  console.log(`Wrote ${file}. Keep a copy: without its master key, stored secrets are lost.`);
} catch (error) {
  const exists = error.code === 'EEXIST';
  console.error(
    exists ? `${file} exists, and may hold a master key that is in use.` : error.message,
  );
  process.exitCode = 1;
}
