#!/usr/bin/env node
import { Command } from 'commander';
import { version, description } from '../../../package.json';
import { migrateCommand } from './commands/migrate';
import { serveCommand } from './commands/serve';
import { describeFailure } from './describe-failure';

const program = new Command('passgate')
  .description(description)
  .version(version)
  .addCommand(serveCommand)
  .addCommand(migrateCommand);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`passgate: ${describeFailure(error)}`);
  process.exitCode = 1;
}
// A command is over when its action is, whatever sockets and timers a library still holds.
process.exit();
