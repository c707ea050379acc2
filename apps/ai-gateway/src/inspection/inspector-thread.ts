// The entry point of the inspector's threads. The build makes it a file of its own.
import { OutOfTimeError, withinTime } from '@passgate/validation';
import workerpool from 'workerpool';
import { CHECKS, forgetCompiled, type CheckName } from './checks';

/** Undefined when the check ran out of time, or of stack. The thread lives on either way. */
function inspect(name: CheckName, rules: string, json: string, timeoutMs: number): unknown {
  try {
    return withinTime(timeoutMs, () => CHECKS[name](rules, json));
  } catch (error) {
    forgetCompiled(rules);
    if (error instanceof OutOfTimeError || error instanceof RangeError) return undefined;
    throw error;
  }
}

workerpool.worker({ inspect });
