import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export interface Program {
  file: string;
  major: number;
  minor: number;
}

/** Each program of that name on PATH that `account` can run, with the version that it gives. */
export function programsOnPath(
  name: string,
  account?: Pick<SpawnSyncOptions, 'uid' | 'gid'>,
): Program[] {
  const executable = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders
    .map((folder) => join(folder, executable))
    .filter((file) => existsSync(file))
    .map((file) => realpathSync(file))
    .flatMap((file) => {
      const { stdout } = spawnSync(file, ['--version'], { ...account, cwd: '/', timeout: 10_000 });
      const version = /(\d+)\.(\d+)/.exec(String(stdout));
      return version ? [{ file, major: Number(version[1]), minor: Number(version[2]) }] : [];
    });
}
