import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CliProcess, freePort } from '@passgate/testing';
import type { Call } from './load';

const VERSION = '1.15.2';
/** The version in Portkey's own lockfile. With the latest, every stream through it fails. */
const HTTP_ADAPTER = '@hono/node-server@1.13.5';
const FOLDER = resolve(`.cache/portkey-${VERSION}`);
const SERVER = join(FOLDER, 'node_modules/@portkey-ai/gateway/build/start-server.js');

export interface Portkey {
  process: CliProcess;
  chat(provider: string, baseUrl: string, body: string): Call;
}

/** Portkey's open-source gateway, in production mode and with no UI. */
export async function startPortkey(): Promise<Portkey> {
  if (!existsSync(SERVER)) install();
  const port = await freePort();
  const loopback = new URL('loopback.child.js', import.meta.url).href;
  const server = new CliProcess([`--port=${port}`, '--headless'], {
    command: [process.execPath, '--import', loopback, SERVER],
    env: { NODE_ENV: 'production' },
  });
  await server.printed(/Ready for connections/);
  return {
    process: server,
    chat: (provider, baseUrl, body) => ({
      url: `http://127.0.0.1:${port}/v1/chat/completions`,
      headers: {
        authorization: 'Bearer unused',
        'x-portkey-provider': provider,
        'x-portkey-custom-host': baseUrl,
      },
      body,
    }),
  };
}

function install(): void {
  console.error(`Installing Portkey ${VERSION} into ${FOLDER}`);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), '{}');
  const flags = [
    '--ignore-scripts',
    '--legacy-peer-deps',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
  ];
  execFileSync('npm', [
    'install',
    `@portkey-ai/gateway@${VERSION}`,
    HTTP_ADAPTER,
    '--prefix',
    FOLDER,
    ...flags,
  ]);
}
