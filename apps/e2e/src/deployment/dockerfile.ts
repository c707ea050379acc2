import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@passgate/testing';

export interface Image {
  env: Record<string, string>;
  user: string;
  entrypoint: string[];
  command: string[];
}

type Stage = [instruction: string, operands: string][];

/** What the final stage says about its container. */
export function readImage(): Image {
  const last = Object.fromEntries(stages().at(-1) ?? []) as Record<string, string | undefined>;
  const pairs = (last.ENV ?? '').split(' ').map((pair) => pair.split('=') as [string, string]);
  return {
    env: Object.fromEntries(pairs),
    user: last.USER ?? 'root',
    entrypoint: JSON.parse(last.ENTRYPOINT ?? '[]') as string[],
    command: JSON.parse(last.CMD ?? '[]') as string[],
  };
}

/** Runs every stage's COPY and RUN with no Docker. Returns the folder that stands for the image's /. */
export function buildImage(): string {
  const context = buildContext();
  return stages().reduce((earlierRoot, stage) => runStage(stage, context, earlierRoot), '');
}

function runStage(stage: Stage, context: string, earlierRoot: string): string {
  const root = scratchFolder();
  let cwd = root;
  for (const [instruction, operands] of stage) {
    if (instruction === 'WORKDIR') mkdirSync((cwd = join(root, operands)));
    if (instruction === 'RUN') execSync(operands, { cwd, stdio: 'pipe' });
    if (instruction !== 'COPY') continue;

    const sources = operands.split(' ').filter((word) => !word.startsWith('--'));
    const target = sources.pop() ?? '';
    const from = operands.startsWith('--from') ? earlierRoot : context;
    for (const source of sources) {
      const destination = join(cwd, target, target.endsWith('/') ? source : '');
      cpSync(join(from, source), destination, { recursive: true });
    }
  }
  return root;
}

function buildContext(): string {
  const context = scratchFolder();
  const ignore = readFileSync('docker/Dockerfile.dockerignore', 'utf8');
  for (const path of ignore.match(/(?<=^!).+/gm) ?? []) {
    cpSync(path, join(context, path), { recursive: true });
  }
  return context;
}

function stages(): Stage[] {
  const [, ...texts] = readFileSync('docker/Dockerfile', 'utf8').split(/^FROM .*/m);
  return texts.map((text) =>
    [...text.matchAll(/^([A-Z]+) (.*)/gm)].map(([, name = '', operands = '']) => [name, operands]),
  );
}
