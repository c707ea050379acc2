// The entry point of the inspector's threads. The build makes it a file of its own.
import { createContext, Script } from 'node:vm';
import workerpool from 'workerpool';
import { CHECKS, forgetCompiled, type CheckName } from './checks';

// A script's timeout is the one thing that interrupts a running pattern and keeps the thread.
const script = new Script('run()');
const context = createContext();

/** Undefined when the check ran out of time, or of stack. */
function inspect(name: CheckName, rules: string, json: string, timeout: number): unknown {
  context.run = () => CHECKS[name](rules, json);
  try {
    return script.runInContext(context, { timeout });
  } catch (error) {
    forgetCompiled(rules);
    const timedOut = (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    if (timedOut || error instanceof RangeError) return undefined;
    throw error;
  } finally {
    context.run = undefined;
  }
}

workerpool.worker({ inspect });
