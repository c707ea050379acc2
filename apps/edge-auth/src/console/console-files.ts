import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Injectable } from '@nestjs/common';
import { unavailable } from '@passgate/contracts';
import { Asset } from './asset';

export interface BuiltConsole {
  html: string;
  /** By their paths in a URL. A request only ever picks from this map, and names no file. */
  assets: Map<string, Asset>;
}

/** The built console, read into memory when it is first asked for. */
@Injectable()
export class ConsoleFiles {
  private reading: Promise<BuiltConsole> | undefined;

  read(): Promise<BuiltConsole> {
    return (this.reading ??= readConsole().catch((error: unknown) => {
      this.reading = undefined;
      throw error;
    }));
  }
}

async function readConsole(): Promise<BuiltConsole> {
  const folder = findBuild(dirname(fileURLToPath(import.meta.url)));
  const assets = new Map<string, Asset>();
  for (const name of await readdir(join(folder, 'assets'))) {
    assets.set(`/assets/${name}`, new Asset(name, await readFile(join(folder, 'assets', name))));
  }
  return { html: await readFile(join(folder, 'index.html'), 'utf8'), assets };
}

/** This code runs from the source tree and from the bundle, at different depths. */
function findBuild(from: string): string {
  const folder = join(from, 'dist', 'console');
  if (existsSync(join(folder, 'index.html'))) return folder;
  if (dirname(from) === from) throw unavailable('The console is not built. Run "npm run build".');
  return findBuild(dirname(from));
}
