import { Config, CONFIG_TIMEOUT_MS, describeDifference } from '@passgate/contracts';
import { readConfigSource } from '@passgate/runtime';
import { Command } from 'commander';
import { withBus } from '../connecting/with-bus';

export const applyCommand = new Command('apply')
  .summary('apply a config file to the running gateway')
  .description(
    'Checks the whole file, then creates and updates what it names. ' +
      '${NAME} in the file takes a variable of this command.',
  )
  .argument('<file>', 'YAML or JSON')
  .option('--dry-run', 'print the differences and change nothing')
  .action(apply);

async function apply(file: string, { dryRun = false }: { dryRun?: boolean }): Promise<void> {
  const source = await readConfigSource(file);
  const { differences } = await withBus((bus) =>
    bus.call(Config.apply, { source, dryRun }, { timeoutMs: CONFIG_TIMEOUT_MS }),
  );

  for (const difference of differences) {
    console.log(describeDifference(difference));
    const secret = difference.generated_secret;
    if (secret) console.log(`  Its secret, shown this once: ${secret}`);
  }
  console.log(summary(differences.filter(({ action }) => action !== 'skip').length, dryRun));
}

function summary(count: number, dryRun: boolean): string {
  if (count === 0) return 'Nothing to change.';
  const changes = count === 1 ? '1 change' : `${count} changes`;
  return dryRun ? `${changes} would be made. This was a dry run.` : `${changes} made.`;
}
