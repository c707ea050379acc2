import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/**
 * When the living process `pid` was started, in no particular format; null if there is none.
 * A pid is reused, but never together with its birth.
 */
export function processBirth(pid: number): string | null {
  try {
    if (process.platform === 'linux') return birthFromProc(pid);
    process.kill(pid, 0);
    return process.platform === 'win32' ? 'alive' : birthFromPs(pid);
  } catch {
    return null;
  }
}

function birthFromProc(pid: number): string | null {
  const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  // proc(5): the name in parentheses is field 2, the state field 3, the start time field 22.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? null : (fields[19] ?? null);
}

function birthFromPs(pid: number): string | null {
  const { stdout } = spawnSync('ps', ['-o', 'lstart=', '-p', String(pid)], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
  });
  return stdout.trim() || null;
}
