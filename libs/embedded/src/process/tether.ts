import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';

/**
 * Has `child` signalled when this process ends first, even by `kill -9`: a shell waits on a pipe
 * that only this process holds open.
 */
export function tether(child: ChildProcess, signal: NodeJS.Signals): void {
  if (process.platform === 'win32' || child.pid === undefined) return;

  const script = `read line; kill -s ${signal.replace('SIG', '')} ${child.pid}`;
  const watcher = spawn('/bin/sh', ['-c', script], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // With no shell the child may outlive us, and the next start finds it by its pid file.
  watcher.on('error', () => undefined);
  watcher.unref();
  (watcher.stdin as Socket).unref();
  child.once('exit', () => watcher.kill('SIGKILL'));
}
