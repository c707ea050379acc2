import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import {
  createDatabase,
  eventually,
  requestJson,
  scratchFolder,
  ServiceProcess,
  startGateway,
  startNats,
  startTcpRelay,
  type TestGateway,
} from '@passgate/testing';

let gateway: TestGateway;
beforeAll(async () => {
  gateway = await startGateway();
});
afterAll(() => gateway.stop());

const serveWith = (env: Record<string, string | undefined>) =>
  gateway.cli(['serve', 'all'], { env: { PORT: '0', ...env } });
const probe = async ({ opsUrl }: ServiceProcess, path: string) =>
  (await requestJson('GET', opsUrl + path)).status;

describe('serve', () => {
  it('refuses a schema that is behind, in one line that says what to run', async () => {
    const { url } = await createDatabase({ migrated: false });
    const { code, stderr } = await serveWith({ DATABASE_URL: url });
    expect(stderr).toMatch(/^passgate: The database's schema is behind.*"passgate migrate".*\n$/);
    expect(code).toBe(1);
  });

  it('refuses a master key that is missing, or is not the one of the database', async () => {
    const missing = await serveWith({ PASSGATE_MASTER_KEY: undefined });
    expect(missing).toMatchObject({
      code: 1,
      stderr: 'passgate: PASSGATE_MASTER_KEY is not set.\n',
    });

    const wrong = await serveWith({ PASSGATE_MASTER_KEY: Buffer.alloc(32).toString('base64') });
    expect(wrong.stderr).toContain('PASSGATE_MASTER_KEY is not the key');
    expect(wrong.code).toBe(1);
  });

  it('does not wait for a PostgreSQL that refuses its password, and does not print it', async () => {
    const DATABASE_URL = gateway.databaseUrl.replace(/:\w+@/, ':canary-123@');
    const { code, stdout, stderr } = await serveWith({ DATABASE_URL });
    expect(stderr).toMatch(/DATABASE_URL: password authentication failed/);
    expect(stdout + stderr).not.toContain('canary-123');
    expect(code).toBe(1);
  });

  it('reaches NATS over TLS, with an authority of its own and a token', async () => {
    const cwd = scratchFolder();
    const subject = '-subj /CN=nats -addext subjectAltName=DNS:localhost,IP:127.0.0.1';
    const files = '-keyout key.pem -out cert.pem';
    execSync(`openssl req -x509 -newkey rsa:2048 -nodes ${subject} ${files}`, {
      cwd,
      stdio: 'pipe',
    });
    const file = join(cwd, 'nats.conf');
    const tls = `tls { cert_file: "${cwd}/cert.pem", key_file: "${cwd}/key.pem" }`;
    writeFileSync(file, `${tls}\nauthorization { token: "a/token" }`);
    const nats = await startNats({ config: { file, env: {} } });

    const serving = await ServiceProcess.spawn(['ai-gateway'], {
      ...gateway.env,
      NATS_URL: `tls://a%2Ftoken@127.0.0.1:${nats.port}`,
      NATS_CA_FILE: join(cwd, 'cert.pem'),
    });
    await serving.ready();
    expect((await serving.stop()).code).toBe(0);
    await nats.stop();
  });

  it('is alive but not ready until PostgreSQL and NATS are up, and exits 0 on SIGTERM', async () => {
    const postgres = await startTcpRelay(gateway.databaseUrl);
    const nats = await startTcpRelay(gateway.nats.url);
    postgres.cut();
    nats.cut();
    const env = { ...gateway.env, DATABASE_URL: postgres.url, NATS_URL: nats.url };
    const patient = await ServiceProcess.spawn(['all'], env);
    const impatient = await ServiceProcess.spawn(['all'], env);

    await eventually(() => expect(impatient.logs).toContain('Waiting for PostgreSQL'));
    expect((await impatient.stop()).code).toBe(0);

    await eventually(() => expect(patient.logs).toContain('Waiting for PostgreSQL'));
    expect([await probe(patient, '/healthz'), await probe(patient, '/readyz')]).toEqual([200, 503]);
    postgres.mend();
    nats.mend();
    await patient.ready();
    expect((await patient.stop()).code).toBe(0);
    await Promise.all([postgres.stop(), nats.stop()]);
  });
});
