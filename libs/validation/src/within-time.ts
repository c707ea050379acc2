import { createContext, Script, type Context } from 'node:vm';

export class OutOfTimeError extends Error {}

const script = new Script('work()');
let context: Context | undefined;

/**
 * Runs synchronous work whose length a user decides, and interrupts it at the limit, even inside a
 * regular expression. Whatever it was changing may then be left half done.
 */
export function withinTime<Result>(timeoutMs: number, work: () => Result): Result {
  context ??= createContext();
  context.work = work;
  try {
    return script.runInContext(context, { timeout: timeoutMs }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new OutOfTimeError(`it takes more than ${timeoutMs} ms`);
  } finally {
    context.work = undefined;
  }
}
