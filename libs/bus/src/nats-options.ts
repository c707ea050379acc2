import { readFileSync } from 'node:fs';
import { credsAuthenticator, type NodeConnectionOptions } from '@nats-io/transport-node';

export interface NatsSettings {
  /** `nats://` or `tls://`, with a user and password, or a token, where the server wants one. */
  servers: URL[];
  credentialsFile?: string;
  tls?: { caFile?: string; certFile?: string; keyFile?: string };
}

export function natsOptions({
  servers,
  credentialsFile,
  tls,
}: NatsSettings): NodeConnectionOptions {
  const wantsTls = tls !== undefined || servers.some(({ protocol }) => protocol === 'tls:');
  return {
    servers: servers.map(({ host }) => host),
    ...signIn(servers),
    ...(credentialsFile && { authenticator: credsAuthenticator(readFileSync(credentialsFile)) }),
    ...(wantsTls && { tls: tls ?? {} }),
    maxReconnectAttempts: -1,
    ignoreAuthErrorAbort: true,
    reconnectTimeWait: 250,
    timeout: 3000,
    // A server that went silent without closing its socket is given up in about six seconds.
    pingInterval: 2000,
    noAsyncTraces: true,
  };
}

function signIn(servers: URL[]): NodeConnectionOptions {
  const server = servers.find(({ username }) => username !== '');
  if (!server) return {};
  const user = decodeURIComponent(server.username);
  return server.password ? { user, pass: decodeURIComponent(server.password) } : { token: user };
}
