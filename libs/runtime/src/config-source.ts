import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { configSource, GatewayError, INPUT_LIMITS, type ConfigSource } from '@passgate/contracts';
import { StartError } from './environment';

/** A config file, or a pipe, with those of this process's variables that it names. */
export async function readConfigSource(path: string): Promise<ConfigSource> {
  // `end` is inclusive: one byte past the limit is enough to refuse the file.
  const bytes = await buffer(createReadStream(path, { end: INPUT_LIMITS.configFileBytes })).catch(
    (error: unknown) => {
      throw new GatewayError('invalid', `Cannot read ${path} (${(error as Error).message}).`);
    },
  );
  return configSource(path, bytes, process.env);
}

/** Gives `use` the file that PASSGATE_CONFIG names. A mistake in that file stops the start. */
export async function withStartupConfig<Result>(
  path: string,
  use: (source: ConfigSource) => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await use(await readConfigSource(path));
  } catch (error) {
    if (error instanceof GatewayError) throw new StartError(`PASSGATE_CONFIG: ${error.message}`);
    throw error;
  }
}
