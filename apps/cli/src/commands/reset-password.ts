import { text } from 'node:stream/consumers';
import { SignIn } from '@passgate/contracts';
import { Command } from 'commander';
import { withBus } from '../connecting/with-bus';

export const resetPasswordCommand = new Command('reset-password')
  .summary('give a locked-out user a new password')
  .description(
    'Gives a user of the running gateway a generated password, enables the user, ' +
      "and ends the user's sessions.",
  )
  .argument('<email>')
  .option('--password-stdin', 'read the password from standard input instead')
  .action(resetPassword);

async function resetPassword(email: string, options: { passwordStdin?: true }): Promise<void> {
  const password = options.passwordStdin && (await text(process.stdin)).replace(/\r?\n$/, '');
  const user = await withBus((bus) => bus.call(SignIn.resetPassword, { email, password }));
  if (options.passwordStdin) console.log(`The password of ${user.email} is changed.`);
  else console.log(`The new password of ${user.email} is: ${user.password}`);
}
