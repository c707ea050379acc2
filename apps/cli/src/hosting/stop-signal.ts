import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Under npm one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const ECHO_MS = 1000;

/** Aborts when the process is asked to stop. A second Ctrl-C ends it without draining. */
export function stopSignal(): AbortSignal {
  const aborter = new AbortController();
  let askedAt = 0;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      if (!aborter.signal.aborted) {
        askedAt = performance.now();
        aborter.abort();
      } else if (signal === 'SIGINT' && performance.now() - askedAt > ECHO_MS) {
        process.exit(128 + constants.signals[signal]);
      }
    });
  }
  return aborter.signal;
}

export function whenAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    signal.addEventListener('abort', () => resolve(), { once: true });
  });
}
