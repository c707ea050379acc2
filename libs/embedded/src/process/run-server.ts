import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './free-port';
import { PidFile } from './pid-file';
import { tether } from './tether';

export interface EmbeddedServer {
  /** Includes the generated credentials. */
  readonly url: string;
  readonly port: number;
  readonly pid: number;
  /** Settles only if the server ends without `stop`, with the error that says why. */
  readonly crashed: Promise<Error>;
  stop(): Promise<void>;
}

export interface ServerPlan {
  name: string;
  /** Takes the server's log and pid file. */
  folder: string;
  /** A free one by default. */
  port?: number;
  command: string;
  args(port: number): string[];
  url(port: number): string;
  /** What the server logs once it takes connections. */
  readyLine: string;
  /** The server sees no other variable. */
  env?: NodeJS.ProcessEnv;
  account?: { uid: number; gid: number };
  /** Open files that the server inherits, as descriptors 3 and up. */
  descriptors?: number[];
}

/** To both servers it means: drop the clients, save everything, exit. */
const STOP_SIGNAL = 'SIGINT';
const STOP_TIMEOUT_MS = 30_000;
const POLL_MS = 20;
const ATTEMPTS = 4;

/** Stops the server that works in `folder`, if any does: ours, or one that a killed run left. */
export async function stopServerIn(folder: string): Promise<void> {
  const pidFile = pidFileIn(folder);
  const deadline = performance.now() + STOP_TIMEOUT_MS;
  signalHolder(pidFile, 'SIGCONT');
  signalHolder(pidFile, STOP_SIGNAL);
  while (pidFile.holder() !== null) {
    if (performance.now() > deadline) signalHolder(pidFile, 'SIGKILL');
    await sleep(POLL_MS);
  }
  pidFile.release();
}

/**
 * Tries more than once, because a free port can be taken before the server binds it, and the
 * children of a killed server need a moment to notice.
 */
export async function runServer(plan: ServerPlan): Promise<EmbeddedServer> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await launch(plan, plan.port ?? (await freePort()));
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
      await sleep(attempt * 250);
    }
  }
}

async function launch(plan: ServerPlan, port: number): Promise<EmbeddedServer> {
  const logFile = join(plan.folder, 'server.log');
  const child = spawnDetached(plan, port, logFile);
  await once(child, 'spawn');
  const pid = child.pid as number;
  pidFileIn(plan.folder).claim(pid);
  tether(child, STOP_SIGNAL);

  const failure = async (what: string): Promise<Error> => {
    const log = await readFile(logFile, 'utf8').catch(() => '');
    const tail = log.trimEnd().split('\n').slice(-8).join('\n');
    return new Error(`The embedded ${plan.name} ${what}. ${logFile} ends:\n${tail}`);
  };
  let stopping = false;
  const crashed = new Promise<Error>((resolve) => {
    child.once('exit', () => {
      if (!stopping) resolve(failure('stopped unexpectedly'));
    });
  });

  // No deadline: recovery after a crash takes as long as it takes.
  while (!(await readFile(logFile, 'utf8')).includes(plan.readyLine)) {
    if (child.exitCode !== null || child.signalCode !== null) throw await failure('did not start');
    await sleep(POLL_MS);
  }

  const stop = async (): Promise<void> => {
    stopping = true;
    await stopServerIn(plan.folder);
  };
  return { url: plan.url(port), port, pid, crashed, stop };
}

/** In a process group of its own, Ctrl-C does not reach it before the services have drained. */
function spawnDetached(plan: ServerPlan, port: number, logFile: string): ChildProcess {
  const log = openSync(logFile, 'w', 0o600);
  try {
    return spawn(plan.command, plan.args(port), {
      ...plan.account,
      cwd: '/',
      env: { LC_ALL: 'C', ...plan.env },
      detached: true,
      windowsHide: true,
      stdio: ['ignore', log, log, ...(plan.descriptors ?? [])],
    });
  } finally {
    closeSync(log);
  }
}

function pidFileIn(folder: string): PidFile {
  return new PidFile(join(folder, 'server.pid'));
}

function signalHolder(pidFile: PidFile, signal: NodeJS.Signals): void {
  const pid = pidFile.holder();
  if (pid === null || (signal === 'SIGCONT' && process.platform === 'win32')) return;
  try {
    process.kill(pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
}
