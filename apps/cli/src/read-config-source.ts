import { readFile, stat } from 'node:fs/promises';
import { assertConfigSize, configSource, type ConfigSource } from '@passgate/contracts';

export async function readConfigSource(file: string): Promise<ConfigSource> {
  assertConfigSize(file, (await stat(file)).size);
  return configSource(file, await readFile(file), process.env);
}
